#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

/// Sixteen bytes in one step, on any processor. A comparison sets all bits of the bytes for which it holds.
namespace rasqal_ext {

using ByteVector [[gnu::vector_size(16)]] = unsigned char;
using ByteMarks = decltype(ByteVector{} == 0);

/// From any address.
template <class T>
T load_bytes(const char* place) {
  T loaded;
  std::memcpy(&loaded, place, sizeof loaded);
  return loaded;
}

/// The size of the vector if none is marked.
inline std::size_t first_marked(ByteMarks marks) {
  const auto [first, second] = std::bit_cast<std::array<std::uint64_t, 2>>(marks);
  if ((first | second) == 0) return sizeof marks;
  const std::uint64_t word = first != 0 ? first : second;
  const int bits =
      std::endian::native == std::endian::little ? std::countr_zero(word) : std::countl_zero(word);
  return (first != 0 ? 0 : sizeof word) + static_cast<std::size_t>(bits) / 8;
}

}  // namespace rasqal_ext
