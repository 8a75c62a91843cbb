package export

import (
	"maps"
	"reflect"
	"strings"
)

// schemaOf derives a message's JSON Schema from its type, so that the two cannot disagree.
func schemaOf(t reflect.Type) map[string]any {
	switch t.Kind() {
	case reflect.Pointer:
		return schemaOf(t.Elem())
	case reflect.Struct:
		return map[string]any{"type": "object", "properties": propertiesOf(t)}
	case reflect.Slice, reflect.Array:
		if t.Elem().Kind() == reflect.Uint8 {
			return map[string]any{"type": "string", "contentEncoding": "base64"}
		}
		return map[string]any{"type": "array", "items": schemaOf(t.Elem())}
	case reflect.String:
		return map[string]any{"type": "string"}
	case reflect.Bool:
		return map[string]any{"type": "boolean"}
	case reflect.Float64:
		return map[string]any{"type": "number"}
	default:
		return map[string]any{"type": "integer"}
	}
}

func propertiesOf(t reflect.Type) map[string]any {
	properties := map[string]any{}
	for field := range t.Fields() {
		if field.Anonymous {
			maps.Copy(properties, propertiesOf(field.Type))
			continue
		}
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		properties[name] = schemaOf(field.Type)
	}
	return properties
}
