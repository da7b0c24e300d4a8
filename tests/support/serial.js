// Stands in for Web Serial. `bench` is the test's end of the cables, and holds what the page has written.
(() => {
  let seed = 2026;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const hexOf = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  // Not a timer, which a test may have stopped.
  const nextTask = () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(0);
    });

  class Port {
    readable = null;
    writable = null;
    written = [];
    speeds = [];
    isBusy = false;
    #changed = () => {};

    async open({ baudRate }) {
      if (this.isBusy || this.readable) throw new DOMException("Failed to open serial port.", "NetworkError");
      this.speeds.push(baudRate);
      this.#renew();
      this.writable = new WritableStream({
        write: (bytes) => {
          this.written.push(hexOf(bytes));
          this.#changed();
        },
      });
    }

    #renew() {
      this.readable = new ReadableStream({ start: (line) => (this.line = line) });
    }

    async close() {
      if (this.readable?.locked || this.writable?.locked) throw new TypeError("Cannot close a locked stream.");
      this.readable = this.writable = null;
    }

    fail(name) {
      const line = this.line;
      if (name === "NetworkError") this.readable = this.writable = null;
      else this.#renew();
      line.error(new DOMException("The line has failed.", name));
    }

    /** The station's frames go in random pieces. Each of the host's must be the next that the page writes. */
    async play(frames) {
      for (const { from, hex } of frames) {
        if (from === "host") {
          while (!this.written.length) await new Promise((resolve) => (this.#changed = resolve));
          const written = this.written.shift();
          if (written !== hex) throw new Error(`The page wrote ${written}, not ${hex}`);
          continue;
        }
        const bytes = hex.match(/../g).map((digits) => parseInt(digits, 16));
        while (bytes.length) {
          this.line.enqueue(Uint8Array.from(bytes.splice(0, 1 + random(random(2) ? 3 : 70))));
          await nextTask();
        }
      }
    }
  }

  const granted = [];
  const serial = Object.assign(new EventTarget(), {
    getPorts: async () => [...granted],
    async requestPort(options) {
      window.bench.asked = options;
      if (!granted.includes(window.bench.port)) granted.push(window.bench.port);
      return window.bench.port;
    },
  });
  Object.defineProperty(navigator, "serial", { value: serial, configurable: true });

  window.bench = {
    port: new Port(),
    prints: 0,
    another() {
      this.port = new Port();
    },
    unplug() {
      granted.splice(granted.indexOf(this.port), 1);
      this.port.fail("NetworkError");
    },
    plugIn() {
      granted.push((this.port = new Port()));
      serial.dispatchEvent(new Event("connect"));
    },
  };
  window.print = () => window.bench.prints++;
})();
