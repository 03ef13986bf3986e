// A button that sends a file to the kernel in pieces. Each waits for the kernel's answer, which says whether to go on.
function render({ model, el }) {
  const { label, accept, limit, piece } = model.get("options");
  const button = Object.assign(document.createElement("button"), { textContent: label });
  const input = Object.assign(document.createElement("input"), { type: "file", accept, hidden: true });
  const progress = Object.assign(document.createElement("progress"), { hidden: true });
  button.className = "jupyter-widgets jupyter-button widget-button";
  button.title = `Up to ${limit / 1e6} MB`;
  el.classList.add("hornlib-upload");
  el.append(button, progress, input);

  let file, offset;
  const end = () => {
    file = undefined;
    progress.hidden = true;
    button.textContent = label;
  };
  const sendPiece = async () => {
    const { name, size } = file, start = offset;
    // Of a file that is too large only the size is sent, for the kernel to say so.
    const content = await file.slice(start, size > limit ? 0 : start + piece).arrayBuffer().catch(end);
    if (!file) return;
    offset += piece;
    model.send({ name, size, offset: start }, undefined, [content]);
  };
  const answered = ({ more }) => {
    if (!file || !more) return end();
    progress.value = offset / file.size;
    sendPiece();
  };
  button.onclick = () => (file ? end() : input.click());
  input.onchange = () => {
    [file, offset] = [input.files[0], 0];
    input.value = ""; // so that the same file can be chosen again
    if (!file) return;
    [progress.hidden, progress.value, button.textContent] = [false, 0, `Stop sending ${file.name}`];
    sendPiece();
  };
  model.on("msg:custom", answered);
  return () => model.off("msg:custom", answered);
}

export default { render };
