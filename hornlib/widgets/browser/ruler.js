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
      panel.addEventListener("keydown", commaAsPoint, true);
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

// A number field in an English browser drops a decimal comma, so that 10,5 would become 105.
function commaAsPoint(event) {
  if (event.key === "," && event.target.type === "number") {
    event.preventDefault();
    document.execCommand("insertText", false, ".");
  }
}

export default { render };
