// Shows a ball under a sky in Filament. test_skies.py says what a request holds.
import {loadScript, middlePixel, newCanvas, SIDE} from './sky_pixels.js';

// Filament's package has no material compiler, so the surface comes through its glTF loader.
async function loadSurface(engine, url) {
  const asset = engine.createAssetLoader().createAsset(url);
  await new Promise((done) => asset.loadResources(done, null, ''));
  return asset;
}

export default async function ({sky, intensity, shots, surface}) {
  await loadScript('/node_modules/filament/filament.js');
  await new Promise((ready) => Filament.init([sky, surface], ready));
  const canvas = newCanvas();
  const engine = Filament.Engine.create(canvas);
  const scene = engine.createScene();
  const light = engine.createIblFromKtx1(sky);
  light.setIntensity(intensity);
  scene.setIndirectLight(light);
  const asset = await loadSurface(engine, surface);
  scene.addEntities(asset.getEntities());
  const renderables = engine.getRenderableManager();
  const ball = renderables.getInstance(asset.getRenderableEntities()[0]);
  const material = renderables.getMaterialInstanceAt(ball, 0);

  const camera = engine.createCamera(Filament.EntityManager.get().create());
  camera.setExposure(1, 1.2, 100); // which scales light by 1
  camera.setProjectionFov(0.1, 1, 1, 10, Filament.Camera$Fov.VERTICAL);
  const view = engine.createView();
  view.setCamera(camera);
  view.setScene(scene);
  view.setViewport([0, 0, SIDE, SIDE]);
  view.setPostProcessingEnabled(false);
  const renderer = engine.createRenderer();
  const swapChain = engine.createSwapChain();

  const pixels = [];
  for (const {from, roughness, albedo} of shots) {
    await new Promise(requestAnimationFrame);
    material.setFloatParameter('roughnessFactor', roughness);
    material.setFloat4Parameter('baseColorFactor', [albedo, albedo, albedo, 1]);
    camera.lookAt(from.map((part) => 3 * part), [0, 0, 0], [0, 1, 0]);
    renderer.render(swapChain, view);
    pixels.push(middlePixel(canvas));
  }
  return pixels;
}
