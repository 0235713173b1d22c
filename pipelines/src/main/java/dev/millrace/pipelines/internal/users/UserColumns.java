package dev.millrace.pipelines.internal.users;

import dev.millrace.io.internal.coerce.SchemaText;
import dev.millrace.transforms.PackedRows;
import dev.millrace.transforms.internal.pack.Packed;
import dev.millrace.transforms.internal.value.Columns;
import dev.millrace.transforms.internal.value.JsonText;
import dev.millrace.transforms.internal.value.Kind;
import dev.millrace.transforms.internal.value.Types;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.Schema.Field;
import org.apache.beam.sdk.schemas.Schema.FieldType;

/** The columns of the two systems, and of the profile that they make together. */
final class UserColumns {
  static final String USER_ID = "user_id";
  static final String SEQUENCE = "dt_current_timestamp";
  static final String OPERATION = "operation";
  static final String DELETE = "DELETE";

  static final List<String> KEYS = List.of(USER_ID, "uuid", "cpf", "phone_number");

  private static final String SHARED =
      "uuid STRING, cpf STRING, phone_number STRING, country STRING, ";
  private static final String OF_MONGO = "email STRING, delivery_address STRING, city STRING, ";
  private static final String OF_CRM =
      "first_name STRING, last_name STRING, birthday DATE, job STRING, company_name STRING, ";
  private static final String OF_EVENT = SEQUENCE + " TIMESTAMP, " + OPERATION + " STRING";

  /** The type of user_id is not declared: it is a number in some systems and text in others. */
  static final Schema MONGO = SchemaText.parse(SHARED + OF_MONGO + OF_EVENT);

  static final Schema CRM = SchemaText.parse(SHARED + OF_CRM + OF_EVENT);

  private UserColumns() {}

  /** The columns of a unified event, in order. */
  static Schema profile(FieldType userId) {
    return Columns.concat(
        Schema.of(Field.nullable(USER_ID, userId)),
        SchemaText.parse(SHARED + OF_MONGO + OF_CRM + OF_EVENT));
  }

  /**
   * Returns rows whose user_id, if they have one, is text if the other system's is another type.
   */
  static PackedRows withIdLike(String name, PackedRows rows, Schema other) {
    Schema schema = rows.schema();
    int id = Columns.find(schema, USER_ID);
    int otherId = Columns.find(other, USER_ID);
    if (id < 0 || otherId < 0) {
      return rows;
    }
    FieldType type = schema.getField(id).getType();
    if (Kind.of(type) == Kind.STRING || Types.same(type, other.getField(otherId).getType())) {
      return rows;
    }
    List<Field> fields = new ArrayList<>(schema.getFields());
    fields.set(id, Field.nullable(USER_ID, FieldType.STRING));
    return Packed.map(
        name,
        rows,
        Columns.of(fields),
        row -> {
          Object value = row.get(id);
          return value == null ? row : row.with(id, JsonText.plain(type, value));
        });
  }
}
