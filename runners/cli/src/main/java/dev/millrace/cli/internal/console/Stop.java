package dev.millrace.cli.internal.console;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A request to end a long-running command after the work in hand. */
public final class Stop {
  private static final int INTERRUPTED = 130;

  private final CountDownLatch requested = new CountDownLatch(1);
  private final List<String> signals;

  private Stop(List<String> signals) {
    this.signals = signals;
  }

  /** Once it listens, SIGTERM or Ctrl-C makes the request, and a second one ends the process. */
  public static Stop onSignal() {
    return new Stop(List.of("TERM", "INT"));
  }

  /** Only {@link #request} makes the request. */
  public static Stop onRequest() {
    return new Stop(List.of());
  }

  public void request() {
    requested.countDown();
  }

  /** Waits for the request, at most so long, and tells whether it has come. */
  public boolean await(Duration most) {
    try {
      return requested.await(most.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return true;
    }
  }

  /** Takes over the signals, which until now end the process at once. */
  public void listen(Terminal terminal) {
    for (String signal : signals) {
      handle(
          signal,
          () -> {
            if (requested.getCount() == 0) {
              System.exit(INTERRUPTED);
            }
            terminal.note("Stopping after the current batch. Signal again to stop at once.");
            request();
          });
    }
  }

  /**
   * A shutdown hook will not do: the engines' own hooks would stop them in the middle of the batch.
   * The JDK supports sun.misc.Signal, but javac warns of any direct use, hence the reflection.
   */
  private static void handle(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance(name),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot handle SIG" + name, e);
    }
  }
}
