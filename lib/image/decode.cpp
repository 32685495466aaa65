#include <png.h>

#include <csetjmp>
#include <cstdio>
#include <memory>

#include "image/image.hpp"

extern "C" {
#include <netpbm/pbm.h>
}

namespace signgate::image {
namespace {

constexpr int largest_side = 255;

tl::unexpected<Error> too_large() {
  return fail(ErrorCode::too_long, "the image is larger than {0}x{0} pixels", largest_side);
}

Result<text::Picture> decode_png(ByteView file) {
  png_image png{.version = PNG_IMAGE_VERSION};
  const std::unique_ptr<png_image, decltype(&png_image_free)> owner(&png, png_image_free);
  const auto damaged = [&] { return bad_argument("the PNG is damaged: {}", escaped(png.message)); };
  if (png_image_begin_read_from_memory(&png, file.data(), file.size()) == 0) return damaged();
  if (std::max(png.width, png.height) > largest_side) return too_large();
  png.format = PNG_FORMAT_RGB;
  std::vector<png_byte> rgb(PNG_IMAGE_SIZE(png));  // what is transparent stays black
  if (png_image_finish_read(&png, nullptr, rgb.data(), 0, nullptr) == 0) return damaged();
  text::Picture picture(static_cast<int>(png.width), static_cast<int>(png.height));
  for (std::size_t i = 0; i < picture.pixels.size(); ++i) {
    picture.pixels[i] =
        (rgb[3 * i] >= 128 ? text::red_led : 0) | (rgb[3 * i + 1] >= 128 ? text::green_led : 0);
  }
  return picture;
}

/// The library reports errors by a long jump, so nothing with a destructor may live in here.
bool read_pbm(std::FILE* stream, text::Picture& picture, std::uint8_t* bits) {
  std::jmp_buf on_error;
  pm_setusererrormsgfn([](const char*) {});
  if (setjmp(on_error) != 0) {
    pm_setjmpbuf(nullptr);
    return false;
  }
  pm_setjmpbuf(&on_error);
  int format = 0;
  pbm_readpbminit(stream, &picture.width, &picture.height, &format);
  for (int y = 0; y < picture.height && std::max(picture.width, picture.height) <= largest_side;
       ++y) {
    pbm_readpbmrow(stream, bits + y * picture.width, picture.width, format);
  }
  pm_setjmpbuf(nullptr);
  return true;
}

Result<text::Picture> decode_pbm(Bytes file, text::Pixel ink) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(
      fmemopen(file.data(), file.size(), "r"), std::fclose);
  text::Picture picture(largest_side, largest_side);
  if (!stream || !read_pbm(stream.get(), picture, picture.pixels.data()) || picture.width < 1 ||
      picture.height < 1) {
    return bad_argument("the PBM is damaged or cut short");
  }
  if (std::max(picture.width, picture.height) > largest_side) return too_large();
  picture.pixels.resize(picture.width * picture.height);
  for (text::Pixel& pixel : picture.pixels) pixel = pixel == PBM_BLACK ? ink : 0;
  return picture;
}

}  // namespace

Result<text::Picture> decode(ByteView file, text::Pixel ink) {
  if (file.starts_with("\x89PNG")) return decode_png(file);
  if (file.starts_with("P1") || file.starts_with("P4")) return decode_pbm(Bytes(file), ink);
  return bad_argument("the image must be a PNG or a PBM");
}

}  // namespace signgate::image
