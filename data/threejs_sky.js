// Loads the prefiltered sky beside this file, for three.js r187 or later:
//   scene.environment = scene.background = await loadSky(ktx2Loader);
import { CompressedCubeTexture, LinearFilter, LinearMipmapLinearFilter } from 'three';

// KTX2Loader gives an uncompressed cube as a flat texture, with all six faces in each level's data.
function asCube(flat) {
  const faces = [0, 1, 2, 3, 4, 5].map((face) => ({
    width: flat.image.width,
    height: flat.image.height,
    mipmaps: flat.mipmaps.map(({ data, width, height }) => {
      const length = data.length / 6;
      return { data: data.subarray(face * length, (face + 1) * length), width, height };
    }),
  }));
  const cube = new CompressedCubeTexture(faces, flat.format, flat.type);
  cube.colorSpace = flat.colorSpace;
  cube.magFilter = LinearFilter;
  cube.minFilter = LinearMipmapLinearFilter;
  cube.needsUpdate = true;
  return cube;
}

export async function loadSky(ktx2Loader) {
  const loaded = await ktx2Loader.loadAsync(new URL('./@file@', import.meta.url).href);
  const sky = loaded.isCubeTexture ? loaded : asCube(loaded);
  sky.isPMREMTexture = true; // so that three.js uses these levels, and does not blur the sky again
  return sky;
}
