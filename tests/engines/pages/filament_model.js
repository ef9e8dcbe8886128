// Draws the row of squares in a model through Filament's gltfio, under one light.
// A request is {file, squares, side}; the answer is the picture as 8-bit RGBA, top row first.
function loadScript(src) {
  return new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement('script'), {src, onload, onerror})));
}

async function draw(file, squares, side) {
  const width = squares * side;
  const canvas = Object.assign(document.createElement('canvas'), {width, height: side});
  const engine = Filament.Engine.create(canvas, {preserveDrawingBuffer: true});
  const asset = engine.createAssetLoader().createAsset(`/files/${file}`);
  await new Promise(done => asset.loadResources(done, null, new URL('/files/', location).href));

  const scene = engine.createScene(), entities = Filament.EntityManager.get(), sun = entities.create();
  scene.addEntities(asset.getEntities());
  Filament.LightManager.Builder(Filament.LightManager$Type.DIRECTIONAL)
    .intensity(80_000).direction([-0.3, -0.5, -1]).build(engine, sun);
  scene.addEntity(sun);
  const camera = engine.createCamera(entities.create()), view = engine.createView();
  camera.setProjection(Filament.Camera$Projection.ORTHO, 0, squares, 0, 1, 1, 100);
  camera.lookAt([0, 0, 10], [0, 0, 0], [0, 1, 0]);
  view.setCamera(camera);
  view.setScene(scene);
  view.setViewport([0, 0, width, side]);
  view.setAntiAliasing(Filament.View$AntiAliasing.NONE);
  engine.createRenderer().render(engine.createSwapChain(), view);

  const copy = new OffscreenCanvas(width, side).getContext('2d');
  copy.drawImage(canvas, 0, 0);
  return [...copy.getImageData(0, 0, width, side).data];
}

export default async function ({file, squares, side}) {
  await loadScript('/node_modules/filament/filament.js');
  await new Promise(ready => Filament.init([`/files/${file}`], ready));
  return draw(file, squares, side);
}
