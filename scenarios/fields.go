package scenarios

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// Some keys take values of a second type, which have a field of their own: a queue in bytes or as a time,
// the bytes of many transfers, a rate or a delay from a file, a list of destinations, and a proxy's buffer. writtenAs gives the key of each such field.
var writtenAs = map[string]string{"buffer": "queue", "transfer_bytes": "bytes", "rate_file": "rate", "delay_file": "delay", "to_any": "to", "buffer_bytes": "buffer"}

// moveToFields puts such values under the names of their fields, in all that the forms have read.
func moveToFields(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			moveToFields(item)
		}
	case map[string]any:
		for _, inner := range value {
			moveToFields(inner)
		}
		if buffer, ok := value["queue"].(Buffer); ok {
			value["queue"], value["buffer"] = maxQueue, buffer
		}
		if file, ok := value["rate"].(Measured); ok {
			value["rate"], value["rate_file"] = Rate(1), file // any rate, so that it goes over a radio
		}
		if file, ok := value["delay"].(Measured); ok {
			value["delay_file"] = file
			delete(value, "delay")
		}
		if ends, ok := value["to"].([]any); ok {
			if value["to"] = ends[0]; len(ends) > 1 {
				value["to_any"] = ends
			}
		}
		if bytes, ok := value["buffer"].(int64); ok {
			value["buffer_bytes"] = bytes
			delete(value, "buffer")
		}
		if value["type"] == "transfers" {
			value["transfer_bytes"] = value["bytes"]
			delete(value, "bytes")
		}
	}
}

// moveToKeys undoes that in a map that is to be printed.
func moveToKeys(n *yaml.Node) {
	for i := 0; n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
		key := writtenAs[n.Content[i].Value]
		if key == "" {
			continue
		}
		n.Content[i].Value = key
		for j := 0; j < i; j += 2 {
			if n.Content[j].Value == key {
				n.Content[j+1] = n.Content[i+1]
				n.Content = slices.Delete(n.Content, i, i+2)
				return
			}
		}
	}
}
