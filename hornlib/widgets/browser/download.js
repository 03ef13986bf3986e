// Gathers the pieces of a file from the kernel, and hands it to the browser's downloads.
function initialize({ model }) {
  let pieces = [];
  model.on("msg:custom", ({ name, size, offset }, [piece]) => {
    pieces = offset ? [...pieces, piece] : [piece];
    if (offset + piece.byteLength < size) return;
    const href = URL.createObjectURL(new Blob(pieces, { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    pieces = [];
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

export default { initialize, render() {} };
