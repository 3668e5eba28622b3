"""One file through the job that all front ends share."""

from hoehengrid.hoehengrid_plugin.base.feedback import SILENT
from hoehengrid.hoehengrid_plugin.base.writing.atomic import Delivery
from hoehengrid.hoehengrid_plugin.jobs import files
from hoehengrid.hoehengrid_plugin.jobs.order import Order


def transform_file(source, output, options, feedback=SILENT):
    with Delivery(feedback) as delivery:
        return files.transform_file(source, output, Order(options, delivery, feedback))
