// Lies over the picture. It asks the kernel for the curve under the pointer, one question at a time, and marks the answer.
function render({ model, el }) {
  const mark = document.createElement("div"), label = document.createElement("div");
  mark.className = "hornlib-mark";
  mark.hidden = true;
  mark.append(label);
  el.append(mark);

  let pointer, asked, timer;
  const place = event => {
    const box = el.getBoundingClientRect();
    return { x: (event.clientX - box.left) / box.width, y: (box.bottom - event.clientY) / box.height };
  };
  const ask = () => {
    if (pointer && !asked) model.send((asked = pointer));
  };
  const answered = ({ x, y, text }) => {
    const isOld = asked !== pointer;
    asked = undefined;
    mark.hidden = !(text && pointer);
    if (text) {
      label.textContent = text;
      mark.style.cssText = `left: ${100 * x}%; bottom: ${100 * y}%`;
      label.style.cssText = `${x > 0.7 ? "right" : "left"}: 12px; ${y > 0.75 ? "top" : "bottom"}: 12px`;
    }
    if (isOld) ask();
  };
  el.onpointermove = event => ask((pointer = place(event)));
  el.onpointerleave = () => ([pointer, asked, mark.hidden] = [undefined, undefined, true]);
  el.onclick = event => model.send({ ...place(event), click: true });
  model.on("msg:custom", answered);

  // A new picture has other curves under the pointer.
  const renew = event => event.target.parentElement === el.parentElement && ask((pointer &&= { ...pointer }));
  document.addEventListener("load", renew, true);
  const sizes = new ResizeObserver(() => {
    clearTimeout(timer);
    timer = setTimeout(() => el.clientWidth && model.send({ width: el.clientWidth }), 100);
  });
  sizes.observe(el);
  return () => {
    sizes.disconnect();
    clearTimeout(timer);
    document.removeEventListener("load", renew, true);
    model.off("msg:custom", answered);
  };
}

export default { render };
