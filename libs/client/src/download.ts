/** A file that is still arriving. Read it once. If it breaks off, reading throws. */
export class Download implements AsyncIterable<Uint8Array> {
  constructor(
    private readonly response: Response,
    private readonly explain: (error: unknown) => unknown,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    // Not every browser can iterate over a stream.
    const reader = (this.response.body as ReadableStream<Uint8Array> | null)?.getReader();
    if (!reader) return;
    try {
      for (let piece = await reader.read(); !piece.done; piece = await reader.read())
        yield piece.value;
    } catch (error) {
      throw this.explain(error);
    } finally {
      await reader.cancel().catch(() => undefined);
    }
  }

  text(): Promise<string> {
    return this.explaining(this.response.text());
  }

  blob(): Promise<Blob> {
    return this.explaining(this.response.blob());
  }

  private explaining<Body>(reading: Promise<Body>): Promise<Body> {
    return reading.catch((error: unknown) => {
      throw this.explain(error);
    });
  }
}
