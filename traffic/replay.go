package traffic

// A Recorded packet is one row of a recording.
type Recorded struct {
	Time float64 // seconds
	Size int     // bytes
}

// Replay returns a source that offers each packet once, at start plus its recorded time.
// The packets must be in time order. They are not copied or changed.
func Replay(start float64, packets []Recorded) Source {
	return &replay{start: start, left: packets}
}

type replay struct {
	start float64
	left  []Recorded
}

func (r *replay) Next() (Offer, bool) {
	if len(r.left) == 0 {
		return Offer{}, false
	}
	packet := r.left[0]
	r.left = r.left[1:]
	return offerAt(r.start+packet.Time, packet.Size), true
}
