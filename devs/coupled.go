package devs

// A Coupled model is a network of other models. [NewCoordinator] reports any mistake in it.
type Coupled struct {
	ports      []Port
	components []component
	couplings  []coupling
}

type component struct {
	name  string
	model Model
}

type coupling struct{ from, to Port }

// NewCoupled returns a coupled model with the given ports of its own, and no components yet.
func NewCoupled(ports ...Port) *Coupled { return &Coupled{ports: ports} }

// Ports returns the model's own ports.
func (c *Coupled) Ports() []Port { return c.ports }

// coupled lets a struct that embeds a *Coupled stand for it.
func (c *Coupled) coupled() *Coupled { return c }

// Add makes m a component. Errors name it by its path from the top, such as "bank/teller".
func (c *Coupled) Add(name string, m Model) {
	c.components = append(c.components, component{name, m})
}

// Connect couples two ports within c: from an input of c or a component's output,
// to an output of c or another component's input. Ports of different types do not compile.
func Connect[T any](c *Coupled, from, to PortOf[T]) {
	c.couplings = append(c.couplings, coupling{from, to})
}
