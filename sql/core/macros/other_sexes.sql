-- XTbML gives each sex a file and an id of its own. Where both files are loaded, each id serves for both sexes.
create macro models.other_sexes() as table
with tables as (
    select distinct table_id as id, sex, pair_key from raw.mortality where publisher = 'xtbml' and pair_key is not null
    union all
    select distinct scale_id, sex, pair_key from raw.improvements where publisher = 'xtbml' and pair_key is not null
),

pairs as (
    select min(id) filter (sex = 'male') as male_id, min(id) filter (sex = 'female') as female_id
    from tables
    group by pair_key
    having count(*) = 2 and male_id <> female_id
)

select male_id as id, female_id as other_id from pairs
union all
select female_id, male_id from pairs
