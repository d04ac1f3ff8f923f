import { printable } from './terminal';

const ERASE_LINE = '\r\x1b[K';

/** One line on standard error: redrawn on a terminal, and repeated only rarely into a file. */
class Progress {
  private readonly everyMs = process.stderr.isTTY ? 150 : 5000;
  private shownAt = performance.now();
  private isShowing = false;

  show(text: string): void {
    if (performance.now() - this.shownAt < this.everyMs) return;
    this.shownAt = performance.now();
    this.isShowing = process.stderr.isTTY;
    process.stderr.write(this.isShowing ? ERASE_LINE + printable(text) : `${printable(text)}\n`);
  }

  clear(): void {
    if (this.isShowing) process.stderr.write(ERASE_LINE);
    this.isShowing = false;
  }
}

export const progress = new Progress();
