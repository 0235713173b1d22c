package dev.millrace.pipelines.internal.membership;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** How the name, email address and mobile number of an application are read and judged. */
interface Rules extends Serializable {
  /** Either part is null if the name lacks it. */
  record Name(@Nullable String first, @Nullable String last) {}

  Name split(String name);

  boolean isValidEmail(String email);

  /** The number as it is judged and stored. */
  String cleanMobile(String mobile);
}
