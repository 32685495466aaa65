// Any bytes unpack within their limit or fail, and what was packed comes back.
#include <zlib.h>

#include "sparkplug/inflater.hpp"
#include "support/fuzz_input.hpp"

namespace {

using namespace signgate;

constexpr std::size_t limit = 100'000;

Result<Bytes> unpacked(ByteView packed) {
  sparkplug::Inflater inflater(packed, limit);
  Result<bool> is_done = false;
  while (is_done && !*is_done) is_done = inflater.unpack_some();
  return is_done.map([&](bool) { return inflater.take(); });
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const Bytes bytes = test::FuzzInput(data, size).bytes();
  for (const char* header : {"", "\x78\x9C"})
    test::insist(unpacked(header + bytes).value_or("").size() <= limit);
  uLongf packed_size = compressBound(size);
  Bytes packed(packed_size, '\0');
  compress2(reinterpret_cast<Bytef*>(packed.data()), &packed_size, data, size, Z_BEST_SPEED);
  test::insist(size > limit || unpacked(packed.substr(0, packed_size)) == bytes);
  return 0;
}
