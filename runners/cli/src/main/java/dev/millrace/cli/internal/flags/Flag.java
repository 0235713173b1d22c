package dev.millrace.cli.internal.flags;

import java.util.List;

/**
 * A flag that a command accepts.
 *
 * @param description for help, its default included
 */
public record Flag(String name, Form form, String description) {
  public static final Flag OPTIONS_FILE =
      value("optionsFile", "A YAML file of flags. Those on the command line replace them.");
  public static final Flag VERBOSE =
      new Flag("verbose", Form.SWITCH, "Shows engine logs and stack traces.");
  public static final Flag HELP = new Flag("help", Form.SWITCH, "Shows this help.");

  /** The flags of every command. */
  public static final List<Flag> COMMON = List.of(OPTIONS_FILE, VERBOSE, HELP);

  public static Flag value(String name, String description) {
    return new Flag(name, Form.VALUE, description);
  }

  /** How a flag takes its value. */
  public enum Form {
    /** True or false; true when it stands bare. */
    SWITCH,
    /** One value, given once. */
    VALUE,
    /** Items split at commas; it may be repeated. */
    LIST,
    /** One item each time that it is given. */
    REPEATED
  }
}
