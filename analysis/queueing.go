package analysis

import "slices"

// QueueingParts add up to DelayParts.Queueing, in milliseconds.
type QueueingParts struct {
	Queues Figure `json:"queues"`
	// FramesAndHolds is the wait that a ground link's schedule imposes, however idle the link is.
	FramesAndHolds Figure `json:"frames_and_holds"`

	CI95 struct {
		Queues         Interval `json:"queues"`
		FramesAndHolds Interval `json:"frames_and_holds"`
	} `json:"ci95"`
}

func splitsQueueing(s Summary) bool { return s.DelayParts != nil && s.DelayParts.QueueingParts != nil }

// withQueueingParts returns the summaries with those parts in all. Where no packet met a frame or a hold, all waits were in queues.
func withQueueingParts(list []Summary) []Summary {
	list = slices.Clone(list)
	for i, s := range list {
		if s.DelayParts != nil && !splitsQueueing(s) {
			parts := *s.DelayParts
			parts.QueueingParts = &QueueingParts{Queues: parts.Queueing, FramesAndHolds: 0 * parts.Queueing} // neither exists if nothing arrived
			parts.QueueingParts.CI95.Queues = parts.CI95.Queueing
			list[i].DelayParts = &parts
		}
	}
	return list
}

// alikeInParts gives all the summaries QueueingParts if any has them.
func alikeInParts(list []Summary) []Summary {
	if slices.ContainsFunc(list, splitsQueueing) {
		return withQueueingParts(list)
	}
	return list
}
