#include <openssl/evp.h>

#include "image/image.hpp"

namespace signgate::image {

std::string to_base64(ByteView bytes) {
  std::string text(4 * ((bytes.size() + 2) / 3) + 1, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()),
                              reinterpret_cast<const unsigned char*>(bytes.data()),
                              static_cast<int>(bytes.size())));
  return text;
}

std::optional<Bytes> from_base64(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char digit) { return digit == '\n' || digit == '\r' || digit == ' '; });
  Bytes bytes(digits.size(), '\0');
  const int size = EVP_DecodeBlock(reinterpret_cast<unsigned char*>(bytes.data()),
                                   reinterpret_cast<const unsigned char*>(digits.data()),
                                   static_cast<int>(digits.size()));
  if (size < 3) return std::nullopt;
  bytes.resize(size - (digits.ends_with("==") ? 2 : digits.ends_with('=') ? 1 : 0));
  return bytes;
}

}  // namespace signgate::image
