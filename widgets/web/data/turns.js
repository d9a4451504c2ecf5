/** Long work on the main thread, in turns short enough for the page to stay responsive. */

const TURN = 10; // ms

let turnStart = 0;

/**
 * Lets the browser handle its events. Unlike a timer, this has no least delay.
 * @returns {Promise<void>}
 */
export function nextTask() {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/**
 * Calls `step` for each index below `count`.
 * @param {number} count
 * @param {(index: number) => void} step
 */
export async function inTurns(count, step) {
  for (let index = 0; index < count; index++) {
    if (performance.now() - turnStart > TURN) {
      await nextTask();
      turnStart = performance.now();
    }
    step(index);
  }
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Runs asynchronous jobs one after another. */
export class Queue {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /**
   * @template T
   * @param {() => Promise<T>} job
   * @returns {Promise<T>}
   */
  run(job) {
    const result = this.#last.then(job);
    this.#last = result.catch(() => {});
    return result;
  }
}
