package dev.millrace.pipelines.internal.condition;

import dev.millrace.transforms.Expectations;
import dev.millrace.transforms.internal.UsageException;
import java.time.ZoneId;
import net.sf.jsqlparser.JSQLParserException;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.TokenMgrException;
import org.apache.beam.sdk.schemas.Schema;

/** A condition on one row, as a user writes it in SQL. It can read that row and nothing else. */
public final class SqlCondition {
  private final String where;
  private final Expression sql;

  private SqlCondition(String where, Expression sql) {
    this.where = where;
    this.sql = sql;
  }

  /**
   * Checks the syntax.
   *
   * @param where the flag that gave the text, for errors
   */
  public static SqlCondition parse(String where, String text) {
    String noCondition =
        "Cannot use %s: it is no SQL condition. Write one such as price > 0 AND city <> 'Rome'."
            .formatted(where);
    if (text.isBlank()) {
      throw new UsageException(noCondition);
    }
    try {
      return new SqlCondition(where, CCJSqlParserUtil.parseCondExpression(text, false));
    } catch (JSQLParserException | TokenMgrException | StackOverflowError e) {
      throw new UsageException(noCondition, e);
    }
  }

  /** Checks the columns and types. Times without an offset are in the given zone. */
  public Expectations.Condition bind(Schema schema, ZoneId zone) {
    try {
      Term term = new Binder(schema, zone).condition(sql);
      return row -> (Boolean) term.of(row);
    } catch (UsageException e) {
      throw new UsageException("Cannot use %s. %s".formatted(where, e.getMessage()), e);
    }
  }
}
