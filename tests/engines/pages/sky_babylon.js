// Shows a ball under a sky in Babylon.js. test_skies.py says what a request holds.
import {loadScript, middlePixel, newCanvas} from './sky_pixels.js';

export default async function ({sky, intensity, shots}) {
  await loadScript('/node_modules/babylonjs/babylon.js');
  const {BABYLON} = window;
  const canvas = newCanvas();
  const scene = new BABYLON.Scene(new BABYLON.Engine(canvas));
  scene.imageProcessingConfiguration.applyByPostProcess = true; // there is none, so light stays linear
  scene.environmentTexture = sky.endsWith('.hdr')
    ? new BABYLON.HDRCubeTexture(sky, scene, 256)
    : BABYLON.CubeTexture.CreateFromPrefilteredData(sky, scene);
  scene.environmentIntensity = intensity;
  const material = new BABYLON.PBRMaterial('ball', scene);
  material.metallic = 0;
  material.brdf.mixIblRadianceWithIrradiance = false; // an added blur, which would hide the cube's
  BABYLON.CreateSphere('ball', {diameter: 2, segments: 32}, scene).material = material;
  const camera = new BABYLON.FreeCamera('camera', new BABYLON.Vector3(0, 0, 3), scene);
  camera.fov = 0.002;

  const pixels = [];
  for (const {from, roughness, albedo} of shots) {
    material.roughness = roughness;
    material.albedoColor.setAll(albedo);
    camera.position = new BABYLON.Vector3(...from).scale(3);
    camera.setTarget(BABYLON.Vector3.Zero());
    if (pixels.length === 0) await scene.whenReadyAsync();
    scene.render();
    pixels.push(middlePixel(canvas));
  }
  return pixels;
}
