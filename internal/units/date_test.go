package units

import (
	"testing"
	"time"
)

func TestDate(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2024-11-07T00:00:00Z": {
			"2024-11-07", "2024/11/7", "20241107", "2024-312", "07.11.2024", "7 Nov 2024", "7-nov-2024", "7th November 2024",
			"November 7, 2024", "Nov. 7th, 2024", "Thursday, 7 November 2024", "2024 November 7", "2024-11-07Z", "2024-11-07 12:00 AM",
		},
		"2024-11-07T13:30:00Z": {
			"2024-11-07T13:30:00Z", "2024-11-07t13:30z", "2024-11-07 13:30", "2024-11-07 13:30:00 UTC", "20241107T133000Z", "2024-312T13:30:00",
			"2024-11-07T14:30:00+01:00", "2024-11-08 00:00 +1030", "2024-11-07 08:30-05", "Nov 7, 2024, 1:30 pm",
			"Thu, 07 Nov 2024 13:30:00 GMT", "Thu Nov  7 13:30:00 UTC 2024",
		},
		"2024-11-07T13:30:00.25Z": {"2024-11-07T13:30:00.250000", "2024-11-07 13:30:00,25"},
		"2024-11-25T00:00:00Z":    {"25/11/2024", "11/25/2024"},
		"2024-09-09T00:00:00Z":    {"9/9/2024", "9 Sept 2024"},
	} {
		for _, text := range spellings {
			if got, err := Date(text); got.Format(time.RFC3339Nano) != want || err != nil {
				t.Errorf("%q is %v (%v), want %s", text, got, err, want)
			}
		}
	}
	refuses(t, Date, map[string]string{
		"01/02/2024": "write 2024-02-01 or 2024-01-02", "": "not a date", "tomorrow": "not a date", "2023-02-29": "not a date",
		"24-11-07": "not a date", "45603": "not a date", "2024-11-07 12:00 EST": "not a date", "Thu Nov 7 13:30:00 CET 2024": "not a date",
		"2024-11-07 25:00": "time of day", "2024-11-07 12:00 +99:00": "offset from UTC",
	})
}

func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2024-11-07T14:30:00.5+01:00", "Nov 7th, 2024, 1:30 pm", "2024-312", "07.11.2024"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		date, err := Date(text)
		if err != nil || date.Year() < 0 || date.Year() > 9999 {
			return
		}
		if again, err := Date(date.Format(time.RFC3339Nano)); !again.Equal(date) || err != nil {
			t.Fatalf("%q is %v, which is read back as %v (%v)", text, date, again, err)
		}
	})
}
