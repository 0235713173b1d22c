package dev.millrace.cli.internal.flags;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.millrace.transforms.internal.UsageException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;

/** Turns arguments into the options of one pipeline or command, and of Beam and the runner. */
public final class OptionsParser<T extends PipelineOptions> {
  private final Class<T> type;
  private final Map<String, Method> getters = new LinkedHashMap<>();

  public OptionsParser(Class<T> type) {
    this.type = type;
    getters.putAll(OptionFlags.getters(type));
    for (Class<?> registered : PipelineOptionsFactory.getRegisteredOptions()) {
      OptionFlags.getters(registered).forEach(getters::putIfAbsent);
    }
  }

  /** Every flag that it takes, the pipeline's own first. */
  public List<Flag> flags() {
    return getters.entrySet().stream()
        .map(entry -> OptionFlags.flag(entry.getKey(), entry.getValue()))
        .toList();
  }

  /** The arguments must have been checked against {@link #flags}. */
  public T parse(Arguments arguments) {
    List<Flag> given = flags().stream().filter(flag -> arguments.has(flag.name())).toList();
    T options;
    try {
      options = convert(given, arguments);
    } catch (IllegalArgumentException e) {
      // Beam's error seldom names the flag, so find the one that fails alone.
      given.forEach(flag -> checkAlone(flag, arguments));
      throw e;
    }
    for (Flag flag : given) {
      if (flag.form() == Flag.Form.REPEATED) {
        setList(options, flag, arguments.values(flag));
      }
    }
    return options;
  }

  private T convert(List<Flag> flags, Arguments arguments) {
    List<String> spelled = new ArrayList<>();
    for (Flag flag : flags) {
      List<String> values =
          switch (flag.form()) {
            case SWITCH -> List.of(String.valueOf(arguments.isOn(flag)));
            case VALUE -> List.of(arguments.values(flag).get(0));
            case LIST -> arguments.values(flag);
            // Beam would split these at commas.
            case REPEATED -> List.of();
          };
      values.forEach(value -> spelled.add("--" + flag.name() + "=" + value));
    }
    return PipelineOptionsFactory.fromArgs(spelled.toArray(String[]::new)).as(type);
  }

  private void checkAlone(Flag flag, Arguments arguments) {
    try {
      convert(List.of(flag), arguments);
    } catch (IllegalArgumentException e) {
      throw new UsageException(
          "Cannot use --%s=%s: give %s."
              .formatted(
                  flag.name(),
                  String.join(",", arguments.values(flag)),
                  expected(getter(flag).getReturnType())),
          e);
    }
  }

  private static String expected(Class<?> type) {
    if (type.isEnum()) {
      return Arrays.stream(type.getEnumConstants())
          .map(Object::toString)
          .collect(joining(", ", "one of ", ""));
    }
    return switch (type.getSimpleName().toLowerCase(Locale.ROOT)) {
      case "byte", "short", "int", "integer", "long" -> "a whole number";
      case "float", "double" -> "a number";
      case "class" -> "the name of a class on the class path";
      case "list", "set" -> "a list with commas between its items";
      default -> "a " + type.getSimpleName() + " in JSON";
    };
  }

  private void setList(T options, Flag flag, List<String> values) {
    String setter = "set" + getter(flag).getName().substring("get".length());
    try {
      type.getMethod(setter, List.class).invoke(options, new ArrayList<>(values));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("@WholeValues needs a List<String>: " + flag.name(), e);
    }
  }

  private Method getter(Flag flag) {
    return requireNonNull(getters.get(flag.name()));
  }
}
