package scenarios

import (
	"math"
	"reflect"

	"gonum.org/v1/gonum/stat"
)

// size checks a distribution of packet sizes.
func (c *checker) size(key string, d *Distribution) {
	if !c.variant(key, d.Type, sizeTypes, reflect.ValueOf(d).Elem()) {
		return
	}
	c.distribution(key, d, "size", func(key string, bytes float64) {
		within(c, key, bytes, 1, maxPacketSize)
		if bytes != d.Mean && bytes != math.Trunc(bytes) {
			c.fail(key, "is %s, but a packet has a whole number of bytes", show(bytes))
		}
	})
}

// period checks a distribution of ON or OFF periods.
func (c *checker) period(key string, d *Distribution) {
	if !c.variant(key, d.Type, periodTypes, reflect.ValueOf(d).Elem()) {
		return
	}
	c.distribution(key, d, "period", func(key string, seconds float64) { c.time(key, Duration(seconds)) })
	if d.Type == "geometric" && d.Mean < 1 {
		c.fail(key+".mean", "is %s, but a geometric period is a whole number of seconds, 1 or more; exponential has no such step", show(Duration(d.Mean)))
	}
	if c.err == nil {
		c.meanPeriod(key, Duration(d.typical()))
	}
}

// distribution checks the parameters of d, and has value check those that are sizes or times.
func (c *checker) distribution(key string, d *Distribution, of string, value func(key string, v float64)) {
	switch d.Type {
	case "fixed":
		value(key, d.Value)
	case "uniform":
		value(key+".min", d.Min)
		value(key+".max", d.Max)
		if d.Max < d.Min {
			c.clash(key+".max", key+".min", "is below min")
		}
	case "exponential", "geometric":
		value(key+".mean", d.Mean)
	case "pareto":
		value(key+".mean", d.Mean)
		c.shape(key+".shape", d.Shape, of)
	case "table":
		if len(d.Values) == 0 {
			c.fail(key+".values", "is empty")
		}
		for i, v := range d.Values {
			value(itemKey(key+".values", i), v)
		}
		if len(d.Weights) > 0 {
			c.weights(key+".weights", d.Weights, len(d.Values), "values")
		}
	}
}

// The smallest and the largest packet of the IP mix.
const ipMixLeast, ipMixMost = 64, 1518

// typical returns the mean, or something below it, by which to count a source's steps.
func (d *Distribution) typical() float64 {
	switch {
	case d.Type == "uniform":
		return (d.Min + d.Max) / 2
	case d.Type == "table" && len(d.Weights) != len(d.Values):
		return stat.Mean(d.Values, nil)
	case d.Type == "table":
		return stat.Mean(d.Values, d.Weights)
	case d.Type == "ip-mix":
		return ipMixLeast
	}
	return max(d.Value, d.Mean)
}

// largest returns the largest packet that a distribution of sizes can give, or 0 if there is none.
func (d *Distribution) largest() float64 {
	switch d.Type {
	case "exponential", "geometric", "pareto":
		return maxPacketSize
	case "ip-mix":
		return ipMixMost
	}
	most := max(d.Value, d.Max)
	for _, v := range d.Values {
		most = max(most, v)
	}
	return most
}
