package dev.millrace.cli.internal.flags;

import dev.millrace.transforms.internal.UsageException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A command line, split into words and {@code --name=value} flags. */
public final class Arguments {
  private static final Pattern FLAG =
      Pattern.compile("--([A-Za-z][\\w.-]*)(?:=(.*))?", Pattern.DOTALL);

  private final List<String> words;

  /** The values of each flag. A bare flag has none. */
  private final Map<String, List<String>> flags;

  private Arguments(List<String> words, Map<String, List<String>> flags) {
    this.words = words;
    this.flags = flags;
  }

  /** All that follows {@code --} is words. */
  public static Arguments parse(List<String> arguments) {
    List<String> words = new ArrayList<>();
    Map<String, List<String>> flags = new LinkedHashMap<>();
    boolean onlyWords = false;
    for (String argument : arguments) {
      Matcher flag = FLAG.matcher(argument.equals("-h") ? "--help" : argument);
      if (!onlyWords && argument.equals("--")) {
        onlyWords = true;
      } else if (!onlyWords && flag.matches()) {
        List<String> values = flags.computeIfAbsent(flag.group(1), name -> new ArrayList<>());
        if (flag.group(2) != null) {
          values.add(flag.group(2));
        }
      } else {
        words.add(argument);
      }
    }
    return new Arguments(words, flags);
  }

  /** Adds the flags of {@code --optionsFile} that the command line does not give. */
  public Arguments withOptionsFile() {
    if (!flags.containsKey(Flag.OPTIONS_FILE.name())) {
      return this;
    }
    check(Flag.OPTIONS_FILE);
    return over(new Arguments(List.of(), OptionsFile.read(require(Flag.OPTIONS_FILE))));
  }

  /** Adds the flags of other arguments that these do not give. */
  public Arguments over(Arguments defaults) {
    Map<String, List<String>> merged = new LinkedHashMap<>(defaults.flags);
    merged.putAll(flags);
    return new Arguments(words, merged);
  }

  public List<String> words() {
    return words;
  }

  public Arguments withoutFirstWord() {
    return new Arguments(words.subList(1, words.size()), flags);
  }

  public boolean has(String name) {
    return flags.containsKey(name);
  }

  public List<String> values(Flag flag) {
    return flags.getOrDefault(flag.name(), List.of());
  }

  public Optional<String> value(Flag flag) {
    return values(flag).stream().findFirst();
  }

  public String require(Flag flag) {
    return value(flag)
        .filter(value -> !value.isBlank())
        .orElseThrow(
            () ->
                new UsageException("Missing --%s. %s".formatted(flag.name(), flag.description())));
  }

  public boolean isOn(Flag flag) {
    return has(flag.name()) && value(flag).map("true"::equalsIgnoreCase).orElse(true);
  }

  /** Fails on a flag that is neither common nor known, or is given in the wrong form. */
  public void checkFlags(Collection<Flag> known, String command) {
    Map<String, Flag> byName = new LinkedHashMap<>();
    Stream.concat(known.stream(), Flag.COMMON.stream())
        .forEach(flag -> byName.putIfAbsent(flag.name(), flag));
    for (String name : flags.keySet()) {
      Flag flag = byName.get(name);
      if (flag == null) {
        throw new UsageException(
            "\"%s\" has no flag --%s. %s"
                .formatted(
                    command,
                    name,
                    Nearest.to(name, byName.keySet())
                        .map("Did you mean --%s?"::formatted)
                        .orElse("See: millrace " + command + " --help")));
      }
      check(flag);
    }
  }

  /** Fails if there are more words than the command takes. */
  public void checkWords(int most) {
    if (words.size() > most) {
      throw new UsageException(
          ("Did not expect \"%s\". Spell flags --name=value, and quote a value that holds"
                  + " spaces or wildcards.")
              .formatted(words.get(most)));
    }
  }

  private void check(Flag flag) {
    List<String> values = values(flag);
    String name = flag.name();
    if (flag.form() != Flag.Form.SWITCH && values.isEmpty()) {
      throw new UsageException("--%s needs a value: write --%s=VALUE.".formatted(name, name));
    }
    boolean single = flag.form() == Flag.Form.SWITCH || flag.form() == Flag.Form.VALUE;
    if (single && Set.copyOf(values).size() > 1) {
      throw new UsageException(
          "--%s is given more than once, but takes one value.".formatted(name));
    }
    if (flag.form() == Flag.Form.SWITCH
        && !values.stream().allMatch(value -> value.matches("(?i)true|false"))) {
      throw new UsageException(
          "Cannot use --%s=%s: give true or false.".formatted(name, values.get(0)));
    }
  }
}
