// Turns the mouse, fingers and keys into zooming, panning, hovering and clicking. Places are in pixels from the element's corner.

// watch takes the actions zoom(factor, x, y), pan(dx, dy), reset(), hover(x, y, event), leave() and click(x, y, event).
// With select(fromX, toX, done), a drag of the mouse selects a range, and pans only with Shift.
function watch(target, { zoom, pan, reset, hover, leave, click, select }) {
  const pointers = new Map();
  let start, dragged;
  const placeOf = (event) => {
    const box = target.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const selects = (event) => select && event.pointerType === "mouse" && !start.shifted;

  target.tabIndex = 0;
  target.onpointerdown = (event) => {
    if (event.button !== 0) return;
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, placeOf(event));
    [start, dragged] = [{ place: placeOf(event), shifted: event.shiftKey }, pointers.size > 1];
    target.setPointerCapture(event.pointerId);
  };
  target.onpointermove = (event) => {
    const [x, y] = placeOf(event), last = pointers.get(event.pointerId);
    if (!last) return hover(x, y, event);
    if (!(dragged ||= Math.hypot(x - start.place[0], y - start.place[1]) > 6)) return;
    leave();
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, [x, y]);
    if (other) zoom(Math.hypot(x - other[0], y - other[1]) / Math.max(1, Math.hypot(last[0] - other[0], last[1] - other[1])), ...other);
    else if (selects(event)) select(start.place[0], x, false);
    else pan(x - last[0], y - last[1]);
  };
  target.onpointerup = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (dragged && selects(event)) select(start.place[0], placeOf(event)[0], true);
    if (dragged) return;
    click?.(...placeOf(event), event);
    hover(...placeOf(event), event);
  };
  target.onpointercancel = (event) => pointers.delete(event.pointerId);
  target.onpointerleave = (event) => event.pointerType === "touch" || leave();
  target.ondblclick = (event) => zoom(3, ...placeOf(event));

  // A plain turn of the wheel scrolls the page. Browsers report a pinch on a touchpad as the wheel with Ctrl.
  target.addEventListener("wheel", (event) => {
    const pixels = event.deltaMode ? 30 : 1;
    if (event.ctrlKey || event.metaKey) zoom(Math.exp(-clamp(pixels * event.deltaY, -60, 60) / 100), ...placeOf(event));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(-pixels * event.deltaX, 0);
    else return;
    event.preventDefault();
    leave();
  }, { passive: false });

  const middle = () => [target.clientWidth / 2, target.clientHeight / 2], stride = () => target.clientWidth / 5;
  const keys = {
    "+": () => zoom(2, ...middle()), "=": () => zoom(2, ...middle()), "-": () => zoom(0.5, ...middle()), 0: reset,
    ArrowLeft: () => pan(stride(), 0), ArrowRight: () => pan(-stride(), 0),
    ...(select ? {} : { ArrowUp: () => pan(0, stride()), ArrowDown: () => pan(0, -stride()) }),
  };
  target.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
}

