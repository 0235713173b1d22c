package dev.millrace.cli.internal.report;

import static java.util.stream.Collectors.joining;

import dev.millrace.cli.internal.console.Text;
import dev.millrace.cli.internal.status.Status;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A job's tables in layers, each below the one that it is made from. */
record TableGraph(List<Layer> layers) {
  /**
   * @param edges those that lead into it from the layer above
   */
  record Layer(List<Edge> edges, List<Node> nodes) {
    boolean hasEdges() {
      return !edges.isEmpty();
    }
  }

  /** Both ends are in per cent of the width. */
  record Edge(double from, double to) {}

  /**
   * @param words the parts of its name, between which a line may break
   * @param tier bronze, silver if another table is made from it, or gold
   */
  record Node(List<String> words, String rows, String tier, String madeFrom) {}

  static TableGraph of(List<Status.TableState> tables, Map<String, String> derivations) {
    List<Status.TableState> above = tables.stream().filter(TableGraph::isBronze).toList();
    List<Layer> layers = new ArrayList<>();
    if (!above.isEmpty()) {
      layers.add(
          new Layer(List.of(), above.stream().map(one -> node(one, "bronze", List.of())).toList()));
    }
    while (!above.isEmpty()) {
      // Going parent by parent keeps the edges from crossing.
      Map<Status.TableState, List<Status.TableState>> parents = new LinkedHashMap<>();
      for (Status.TableState parent : above) {
        tables.stream()
            .filter(table -> isMadeFrom(table, parent, derivations))
            .forEach(table -> parents.computeIfAbsent(table, key -> new ArrayList<>()).add(parent));
      }
      if (!parents.isEmpty()) {
        layers.add(layer(above, parents, derivations));
      }
      above = List.copyOf(parents.keySet());
    }
    return new TableGraph(layers);
  }

  private static Layer layer(
      List<Status.TableState> above,
      Map<Status.TableState, List<Status.TableState>> parents,
      Map<String, String> derivations) {
    List<Edge> edges = new ArrayList<>();
    List<Node> nodes = new ArrayList<>();
    parents.forEach(
        (table, sources) -> {
          double to = middle(nodes.size(), parents.size());
          sources.forEach(
              from -> edges.add(new Edge(middle(above.indexOf(from), above.size()), to)));
          nodes.add(
              node(table, derivations.containsValue(table.name()) ? "silver" : "gold", sources));
        });
    return new Layer(edges, nodes);
  }

  private static boolean isMadeFrom(
      Status.TableState table, Status.TableState parent, Map<String, String> derivations) {
    String source = derivations.get(table.name());
    return source == null ? !isBronze(table) && isBronze(parent) : source.equals(parent.name());
  }

  private static boolean isBronze(Status.TableState table) {
    return table.role().equals("bronze");
  }

  private static double middle(int index, int count) {
    return Chart.percent(index + 0.5, count);
  }

  private static Node node(Status.TableState table, String tier, List<Status.TableState> sources) {
    Long rows = table.rows();
    return new Node(
        List.of(table.name().split("(?<=_)")),
        rows == null ? "gone" : Text.count(rows, "row"),
        tier,
        sources.stream().map(Status.TableState::name).collect(joining(" and ")));
  }
}
