select * exclude (note), group_id as row, say.words(note, caveat) as note, say.codes(note, caveat) as note_codes
from ({{ model('int_smoothed_lives') }})
