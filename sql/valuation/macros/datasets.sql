-- The datasets that can stand for a part of a country's pension debt unasked. On a tie the lowest rank wins.
create macro models.datasets() as table
select *
from (
    values
        ('esa_table_29_social_security', 'social_security', 1, 'Table 29'),
        ('esa_table_29', 'employees', 1, 'schemes in Table 29'),
        ('fed_z1', 'employees', 2, 'federal, state and local plans'),
        ('ppd', 'employees', 3, 'a sample of state and local plans, and no federal ones'),
        ('oecd_wp8', 'employees', 4, 'plans studied in OECD WP 8')
) as datasets (dataset, part, rank, description)
