package traffic

// Until returns the offers of a source that are born before stop, in seconds.
func Until(source Source, stop float64) Source {
	return &until{source: source, stop: stop}
}

type until struct {
	source Source
	stop   float64
}

func (u *until) Next() (Offer, bool) {
	if offer, ok := u.source.Next(); ok && offer.Born < u.stop {
		return offer, true
	}
	return Offer{}, false
}
