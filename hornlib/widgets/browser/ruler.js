// Tells the kernel how many pixels of the screen the picture covers: when that changes, and when a picture
// with fewer has been left standing for a moment.
function render({ model, el }) {
  let panel, timer, told;
  const measure = () => {
    const picture = panel?.querySelector(".hornlib-picture");
    const pixels = Math.min(Math.ceil(picture?.clientWidth * devicePixelRatio), model.get("most"));
    if (pixels && (pixels !== told || picture.naturalWidth < pixels)) {
      told = pixels;
      model.send({ pixels });
    }
  };
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(measure, 300);
  };
  const sizes = new ResizeObserver(() => {
    if (!panel && (panel = el.closest(".hornlib-explorer"))) {
      panel.addEventListener("load", soon, true);
      sizes.observe(panel);
    }
    soon();
  });
  sizes.observe(el);
  return () => {
    sizes.disconnect();
    clearTimeout(timer);
  };
}

export default { render };
