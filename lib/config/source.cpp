#include "config/source.hpp"

namespace signgate::config {

std::string Source::text() const {
  if (!metric) return topic + (path.empty() ? "" : " [" + path.text() + "]") + point;
  return fmt::format("Sparkplug {}/{}{}{} [{}]", metric->group, metric->node,
                     metric->device.empty() ? "" : "/", metric->device, metric->name);
}

}  // namespace signgate::config
