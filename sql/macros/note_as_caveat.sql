-- A row's note as a caveat. A publisher's is worded in the catalogue already, as is a doubt about the user's file.
create macro models.note_as_caveat(its_code, its_note, its_publisher) as case
    when its_publisher <> 'user' or models.is_in_doubt(its_note) then its_note
    else models.caveat_with(its_code, replace(its_note, ' | ', '; '))
end
