package dev.millrace.pipelines.internal.lake;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.millrace.io.internal.storage.Storage;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;

/**
 * A small JSON file that tells how a job fares. No table depends on one, so one that is damaged
 * counts as absent, and is replaced by the next write.
 */
public record Note<T>(String file, Class<T> type) {
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  public Optional<T> read() throws IOException {
    try {
      return Optional.ofNullable(JSON.readValue(Storage.read(file), type));
    } catch (NoSuchFileException | JsonProcessingException e) {
      return Optional.empty();
    }
  }

  public void write(T value) throws IOException {
    byte[] json = JSON.writeValueAsBytes(value);
    Storage.replace(file, out -> out.write(json));
  }
}
