import { escapeForTerminal } from './terminal';

const ERASE_LINE = '\r\x1b[K';

/** A progress line on standard error. A terminal redraws it, and a file gets a new line every few seconds. */
class ProgressLine {
  private readonly intervalMs = process.stderr.isTTY ? 150 : 5000;
  private shownAt = performance.now();
  private isShowing = false;

  show(text: string): void {
    if (performance.now() - this.shownAt < this.intervalMs) return;
    this.shownAt = performance.now();
    this.isShowing = process.stderr.isTTY;
    process.stderr.write(
      this.isShowing ? ERASE_LINE + escapeForTerminal(text) : `${escapeForTerminal(text)}\n`,
    );
  }

  /** Writes a line that stays, however soon it follows the last. */
  announce(text: string): void {
    this.clear();
    process.stderr.write(`${escapeForTerminal(text)}\n`);
  }

  clear(): void {
    if (this.isShowing) process.stderr.write(ERASE_LINE);
    this.isShowing = false;
  }
}

export const progress = new ProgressLine();
