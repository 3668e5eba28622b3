"""The mathematics, in numpy alone: grids, height systems, datum shift, k_LFP, levelling."""
