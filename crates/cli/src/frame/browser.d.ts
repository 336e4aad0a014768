// Browsers have had this for longer than Debian's TypeScript knows of it.
declare const DecompressionStream: new (format: "deflate") => TransformStream<Uint8Array, Uint8Array>;
