// The kernels as WebAssembly in base64, by name. The build writes them into this module.

export const BINARIES: Readonly<Record<string, string | undefined>> = {};
