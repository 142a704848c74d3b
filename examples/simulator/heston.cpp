// A simulator of Heston's model that answers the requests of --call: a line of JSON in, and [s, v] out, each paths × (steps + 1).
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <random>
#include <string>
#include <vector>

using Paths = std::vector<std::vector<double>>;

static void print(const Paths& paths) {
  for (size_t path = 0; path < paths.size(); path++) {
    std::printf(path == 0 ? "[[" : ",[");
    for (size_t k = 0; k < paths[path].size(); k++) std::printf(k == 0 ? "%.17g" : ",%.17g", paths[path][k]);
    std::printf("]");
  }
  std::printf("]");
}

int main() {
  for (std::string line; std::getline(std::cin, line);) {
    auto field = [&](const std::string& name) { return std::stod(line.substr(line.find('"' + name + "\":") + name.size() + 3, 40)); };
    const double k = field("k"), vbar = field("vbar"), xi = field("xi"), rho = field("rho"), rate = field("rate"), dt = field("dt");
    const size_t steps = field("steps"), paths = field("paths");
    std::mt19937_64 generator(field("seed"));
    std::normal_distribution<double> normal;
    Paths s(paths, std::vector<double>(steps + 1, field("s0"))), v(paths, std::vector<double>(steps + 1, field("v0")));
    for (size_t path = 0; path < paths; path++) {
      for (size_t n = 0; n < steps; n++) {
        const double now = std::max(v[path][n], 0.0), first = normal(generator), second = normal(generator);
        const double ofAsset = rho * first + std::sqrt(1 - rho * rho) * second;
        s[path][n + 1] = s[path][n] * std::exp((rate - now / 2) * dt + std::sqrt(now * dt) * ofAsset);
        v[path][n + 1] = v[path][n] + k * (vbar - now) * dt + xi * std::sqrt(now * dt) * first;
      }
    }
    std::printf("[");
    print(s);
    std::printf(",");
    print(v);
    std::printf("]\n");
    std::fflush(stdout);
  }
}
