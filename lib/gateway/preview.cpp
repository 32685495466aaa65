#include "gateway/preview.hpp"

namespace signgate::gateway {

Preview preview_of(const device::Driver& driver, const text::Markup& markup,
                   const std::map<std::string, std::string>& samples) {
  const device::Context& context = driver.context();
  const text::Markup filled = text::with_values(markup, [&](const std::string& name) {
    const auto declared = index_named(context.config.variables, name);
    return samples.contains(name) ? samples.at(name)
           : declared             ? context.wanted.variables()[*declared].display()
                                  : "--";
  });
  Preview preview{driver.as_drawn(text::with_clock(filled, local_time(context.wall_clock()))),
                  *driver.panel(), driver.room_for(markup)};
  text::fit_to(preview.panel, filled, &preview.losses);
  return preview;
}

}  // namespace signgate::gateway
