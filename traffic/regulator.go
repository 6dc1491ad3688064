package traffic

// Regulate puts a (σ, ρ) regulator behind a source: a token bucket, full at first, that lets through at most
// sigma bytes plus rho bits a second over any stretch of time. Packets wait in order and none is lost.
// The bound holds only if no packet is larger than sigma.
func Regulate(source Source, sigma int, rho float64) Source {
	return &regulator{source: source, sigma: sigma, byteTime: 8 / rho}
}

type regulator struct {
	source   Source
	sigma    int
	byteTime float64 // seconds to earn one byte
	full     float64 // when the bucket will be full again
}

func (r *regulator) Next() (Offer, bool) {
	offer, ok := r.source.Next()
	if !ok {
		return Offer{}, false
	}
	offer.Ready = max(offer.Ready, r.full-float64(r.sigma-offer.Size)*r.byteTime)
	r.full = max(r.full, offer.Ready) + float64(offer.Size)*r.byteTime
	return offer, true
}
