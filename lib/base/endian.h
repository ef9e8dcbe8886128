/* Integers as files store them, whatever the host's byte order. */
#ifndef BURNISH_BASE_ENDIAN_H
#define BURNISH_BASE_ENDIAN_H

#include <stdint.h>

static inline uint32_t load_le16(const uint8_t *at)
{
    return (uint32_t)at[0] | (uint32_t)at[1] << 8;
}

static inline uint32_t load_le32(const uint8_t *at)
{
    return load_le16(at) | load_le16(at + 2) << 16;
}

static inline uint32_t load_be16(const uint8_t *at)
{
    return (uint32_t)at[0] << 8 | (uint32_t)at[1];
}

static inline uint32_t load_be32(const uint8_t *at)
{
    return load_be16(at) << 16 | load_be16(at + 2);
}

static inline void store_le32(uint8_t *at, uint32_t value)
{
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
    at[2] = (uint8_t)(value >> 16);
    at[3] = (uint8_t)(value >> 24);
}

/* Texels of 16 and 32 bits go between memory and files as they are. */
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a little-endian host is required");

#endif
