package devs

// An agenda is a binary heap of models, with the next to act at place 0.
// container/heap would cost an indirect call for each comparison and swap.
type agenda []*simulator

// fix moves a model whose time has changed to its place, in O(log n).
func (a agenda) fix(s *simulator) {
	for s.place > 0 && s.next < a[(s.place-1)/2].next {
		a.swap(s, a[(s.place-1)/2])
	}
	for child := 2*s.place + 1; child < len(a); child = 2*s.place + 1 {
		if child+1 < len(a) && a[child+1].next < a[child].next {
			child++
		}
		if a[child].next >= s.next {
			return
		}
		a.swap(s, a[child])
	}
}

func (a agenda) swap(s, t *simulator) {
	s.place, t.place = t.place, s.place
	a[s.place], a[t.place] = s, t
}
