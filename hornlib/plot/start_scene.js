// Plotly shows the still picture above until the pointer enters it. Where WebGL can run, start the view and
// its wave at once. Where it cannot, keep the still picture, which Plotly would replace with an apology.
(() => {
  const above = document.currentScript?.closest(".jp-OutputArea-child")?.previousElementSibling;
  const still = above?.querySelector(".plot-img");
  if (!still) return;
  still.style.maxWidth = "100%";
  if (!document.createElement("canvas").getContext("webgl")) {
    above.addEventListener("mouseenter", event => event.stopPropagation(), true);
    return;
  }
  // The view fills its height, so a fixed shape keeps the whole horn in it at any width.
  still.parentElement.style.cssText += "aspect-ratio: 2.1; width: 100%; height: auto; min-height: 0; max-height: 70vh";
  const press = index => above.querySelectorAll(".updatemenu-button")[index]?.dispatchEvent(new MouseEvent("click"));
  // Each frame puts the camera back, so the wave waits while the reader turns the horn.
  above.addEventListener("pointerdown", event => event.target.closest(".updatemenu-button") || press(1), true);
  const ready = new MutationObserver(() => {
    if (!above.querySelector(".updatemenu-button")) return;
    ready.disconnect();
    if (!matchMedia("(prefers-reduced-motion)").matches) setTimeout(press, 800, 0);
  });
  ready.observe(above, { childList: true, subtree: true });
  const inSight = new IntersectionObserver(([entry]) => {
    if (!entry.isIntersecting) return;
    inSight.disconnect();
    still.dispatchEvent(new MouseEvent("mouseenter"));
  });
  inSight.observe(above);
})();
