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

}  // namespace signgate::image
