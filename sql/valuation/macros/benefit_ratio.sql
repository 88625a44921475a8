-- Benefits over liability, held within a family's range. Beyond 0.002 to 0.25 they are a slip of units, or another plan's.
create macro models.benefit_ratio(benefits, liability, lowest, highest) as
    case when models.ratio(benefits, liability) between 0.002 and 0.25 then least(greatest(benefits / liability, lowest), highest) end
