// The package's version. It stands here because a bundle has no package.json.
export const VERSION = '0.2.0';
