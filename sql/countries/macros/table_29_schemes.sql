-- The kinds of scheme in Table 29, each with the wider one that includes it.
create macro models.table_29_schemes() as table
select *
from (
    values
        ('S1P', 'All schemes', null),
        ('S1PF', 'Funded schemes', 'S1P'),
        ('S12P', 'Schemes not managed by government', 'S1PF'),
        ('S12PC', 'Defined contribution, not managed by government', 'S12P'),
        ('S12PB', 'Defined benefit, not managed by government', 'S12P'),
        ('S12PBI', 'Government employees: funded, classified in financial corporations', 'S1PF'),
        ('S13PC', 'Defined contribution, managed by government', 'S1PF'),
        ('S13PBI', 'Government employees: funded, classified in general government', 'S1PF'),
        ('S13PU', 'Unfunded schemes', 'S1P'),
        ('S13PBX', 'Government employees: unfunded', 'S13PU'),
        ('S13PS', 'Social security', 'S13PU'),
        ('S14R', 'All schemes: resident households', 'S1P'),
        ('S14NR', 'All schemes: non-resident households', 'S1P'),
        -- Only the OECD gives the rest.
        ('S13P', 'All schemes managed by government, funded or not', 'S1P'),
        ('S14_S14NR', 'All schemes: resident and non-resident households', 'S1P'),
        ('S14W0', 'Resident households: schemes at home and abroad', null),
        ('S14W1', 'Resident households: schemes abroad', 'S14W0'),
        ('S1T', 'Resident households: schemes at home and abroad, under a second code', null),
        ('S1R', 'Resident households: schemes abroad, under a second code', 'S1T')
) as schemes (scheme, scheme_name, part_of)
