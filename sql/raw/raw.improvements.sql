/*
description = "Mortality improvement scales as read."
grain = "file, scale, sex, year and age"

[columns]
scale_id = {}
scale_name = {}
sex = {}
year = { description = "The year of the improvement; NULL if the scale holds in all years." }
age = {}
improvement_rate = {}
publisher = {}
source_file = {}
line = {}
pair_key = {}
edition = {}
*/
