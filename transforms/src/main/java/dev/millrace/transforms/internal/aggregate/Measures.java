package dev.millrace.transforms.internal.aggregate;

import dev.millrace.transforms.internal.aggregate.Aggregation.Named;
import dev.millrace.transforms.internal.aggregate.Formula.Function;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.schemas.Schema;

/**
 * An aggregate's measures and their operands, which measures share where they can.
 *
 * @param summed the operands of counts, sums and averages, of which only totals are kept
 * @param kept the operands of the others, whose values are kept: first those counted distinct
 * @param distinct how many are counted distinct
 */
record Measures(List<BoundMeasure> bound, List<Operand> summed, List<Operand> kept, int distinct)
    implements Serializable {

  /** Binds the measures, given the position in a {@link Ledger} row of the first kept operand. */
  static Measures bind(List<Named> measures, Schema input, int firstKept) {
    List<Operand> distinct = new ArrayList<>();
    for (Named measure : measures) {
      if (measure.formula().function() == Function.COUNT_DISTINCT) {
        slot(distinct, operands(measure.formula(), input).get(0));
      }
    }
    List<BoundMeasure> bound = new ArrayList<>();
    List<Operand> summed = new ArrayList<>();
    List<Operand> compared = new ArrayList<>();
    for (Named measure : measures) {
      Formula formula = measure.formula();
      int[] slots =
          operands(formula, input).stream()
              .mapToInt(
                  operand ->
                      switch (formula.function()) {
                        case COUNT, SUM, AVG -> slot(summed, operand);
                        case COUNT_DISTINCT -> firstKept + slot(distinct, operand);
                        case MIN, MAX, LATEST ->
                            firstKept + distinct.size() + slot(compared, operand);
                      })
              .toArray();
      bound.add(new BoundMeasure(measure.name(), formula, input, slots));
    }
    List<Operand> kept = new ArrayList<>(distinct);
    kept.addAll(compared);
    return new Measures(bound, summed, kept, distinct.size());
  }

  /** The columns that order the rows, if any, then the one measured. */
  private static List<Operand> operands(Formula formula, Schema input) {
    if (formula.function() == Function.COUNT) {
      return List.of(Operand.presence(input, formula));
    }
    List<String> columns = new ArrayList<>(formula.columns());
    columns.add(columns.remove(0));
    return columns.stream().map(name -> Operand.value(input, name, formula.condition())).toList();
  }

  private static int slot(List<Operand> operands, Operand operand) {
    if (!operands.contains(operand)) {
      operands.add(operand);
    }
    return operands.indexOf(operand);
  }
}
