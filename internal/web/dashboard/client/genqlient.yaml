schema: ../../../../schema.graphqls
operations: "*.graphql"
generated: generated.go
package: client
# A null object is a nil pointer, which a template's `with` skips. A null scalar is its zero value.
use_struct_references: true
bindings:
  DateTime:
    type: time.Time
  JSON:
    type: encoding/json.RawMessage
  MinorUnits:
    type: int64
