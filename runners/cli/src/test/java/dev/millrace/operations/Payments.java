package dev.millrace.operations;

import dev.millrace.scenarios.Lake;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Input for upi, with few columns. */
final class Payments {
  private Payments() {}

  /** Writes a file of payments in one hour, a letter each: Succeeded, Failed or Invalid. */
  static String write(Lake lake, String hour, String merchant, String letters) throws IOException {
    List<String> lines = new ArrayList<>();
    lines.add(
        "transaction_id,transaction_timestamp,transaction_amount,status,merchant_id,merchant_name,"
            + "customer_id,_change_type,_commit_version");
    for (char letter : letters.toCharArray()) {
      lines.add(
          "private-%s-%d,%s:05:00,%s,%s,M1,%s,private-customer,insert,1"
              .formatted(
                  hour,
                  lines.size(),
                  hour,
                  letter == 'I' ? "-1" : "100.25",
                  letter == 'F' ? "FAILED" : "SUCCESS",
                  merchant));
    }
    lake.write("payments/" + hour + ".csv", lines.toArray(String[]::new));
    return "--input=" + lake.path("payments");
  }
}
