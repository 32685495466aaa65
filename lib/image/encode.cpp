#include <openssl/evp.h>
#include <png.h>

#include <cmath>

#include "image/image.hpp"

namespace signgate::image {

Result<Bytes> to_png(const text::Picture& picture) {
  constexpr int pitch = 8;
  constexpr std::array<std::array<int, 3>, 4> leds{
      {{34, 30, 28}, {255, 48, 32}, {48, 232, 72}, {255, 184, 24}}};
  constexpr int face = 10;
  png_image png{.version = PNG_IMAGE_VERSION,
                .width = static_cast<png_uint_32>((picture.width + 2) * pitch),
                .height = static_cast<png_uint_32>((picture.height + 2) * pitch),
                .format = PNG_FORMAT_RGB};
  std::vector<png_byte> rgb(PNG_IMAGE_SIZE(png), face);
  for (int y = 0; y < picture.height * pitch; ++y) {
    for (int x = 0; x < picture.width * pitch; ++x) {
      const double cover = std::clamp(3.7 - std::hypot(x % pitch - 3.5, y % pitch - 3.5), 0.0, 1.0);
      const auto& led =
          leds.at(picture.at(x / pitch, y / pitch) & (text::red_led | text::green_led));
      for (std::size_t channel = 0; channel < 3; ++channel) {
        rgb[3 * ((y + pitch) * png.width + x + pitch) + channel] =
            static_cast<png_byte>(face + cover * (led[channel] - face));
      }
    }
  }
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  Bytes file(size, '\0');
  if (png_image_write_to_memory(&png, file.data(), &size, 0, rgb.data(), 0, nullptr) == 0) {
    return fail(ErrorCode::io_error, "cannot make a PNG: {}", escaped(png.message));
  }
  file.resize(size);
  return file;
}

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
