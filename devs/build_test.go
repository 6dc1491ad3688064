package devs_test

import (
	"testing"

	"github.com/skyhop/skyhop/devs"
)

// A kit is a sound model for a test to spoil: top holds a, b and box, and box holds deep.
type kit struct {
	top, box   *devs.Coupled
	in         devs.In[string]
	out        devs.Out[string]
	a, b, deep probe
}

type portsOnly struct{}

func (portsOnly) Ports() []devs.Port { return nil }

func TestAWrongModelIsRefusedWhenItIsBuilt(t *testing.T) {
	for want, spoil := range map[string]func(*kit){
		"top: cannot couple port 0 of top/a to port 0 of top/b: a coupling starts at":     func(k *kit) { devs.Connect(k.top, &k.a.in, &k.b.in) },
		"top: cannot couple port 1 of top/a to port 1 of top/b: a coupling ends at":       func(k *kit) { devs.Connect(k.top, &k.a.out, &k.b.out) },
		"top: cannot couple port 1 of top to port 0 of top/a: a coupling starts at":       func(k *kit) { devs.Connect(k.top, &k.out, &k.a.in) },
		"top: cannot couple port 1 of top/a to port 0 of top: a coupling ends at":         func(k *kit) { devs.Connect(k.top, &k.a.out, &k.in) },
		"port 1 of top/a to port 0 of top/a: a model cannot feed itself":                  func(k *kit) { devs.Connect(k.top, &k.a.out, &k.a.in) },
		"port 0 of top to port 1 of top: a model cannot feed itself":                      func(k *kit) { devs.Connect(k.top, &k.in, &k.out) },
		"port 1 of top/a to port 0 of top/box/deep: both must be among":                   func(k *kit) { devs.Connect(k.top, &k.a.out, &k.deep.in) },
		"top/box: cannot couple port 1 of top/box/deep to port 0 of top/a: both must be ": func(k *kit) { devs.Connect(k.box, &k.deep.out, &k.a.in) },
		"port 1 of top/a to an unknown port":                                              func(k *kit) { devs.Connect(k.top, &k.a.out, new(devs.In[string])) },
		"an unknown port to port 0 of top/a":                                              func(k *kit) { devs.Connect[string](k.top, nil, &k.a.in) },
		"port 1 of top/b to port 0 of top/a: they are already coupled":                    func(k *kit) { devs.Connect(k.top, &k.b.out, &k.a.in) },

		`top: two components are named "a"`:               func(k *kit) { k.top.Add("a", new(probe)) },
		"top/again: port 0 is already port 0 of top/a":    func(k *kit) { k.top.Add("again", &k.a) },
		"top/box/loop: the model is already there as top": func(k *kit) { k.box.Add("loop", k.top) },
		"top/none: the model is nil":                      func(k *kit) { k.top.Add("none", (*probe)(nil)) },
		"top/hole: port 0 is nil":                         func(k *kit) { k.top.Add("hole", devs.NewCoupled(nil)) },
		"is neither an Atomic nor a Coupled":              func(k *kit) { k.top.Add("odd", portsOnly{}) },
		"top/a: the model already has a coordinator":      func(k *kit) { start(t, &k.a) },
		"top: there is no atomic model in it":             func(k *kit) { k.top = devs.NewCoupled() },
	} {
		k := &kit{box: devs.NewCoupled()}
		k.top = devs.NewCoupled(&k.in, &k.out)
		k.top.Add("a", &k.a)
		k.top.Add("b", &k.b)
		k.top.Add("box", k.box)
		k.box.Add("deep", &k.deep)
		devs.Connect(k.top, &k.b.out, &k.a.in)
		spoil(k)
		_, err := devs.NewCoordinator("top", k.top, 0)
		wantError(t, err, want)
	}
}
