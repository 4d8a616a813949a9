// Stands in for string-width in the bundle. build.js says why.
export default (text) => text.length;
