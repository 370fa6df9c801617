#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(raster_commands_test)
using namespace support;

// A corridor of five cells, and one more that is cut off.
struct landscape : shell {
  landscape() { map("map.asc", "2 2 2 2 2\n-9999 0 0 0 0\n0 0 0 0 2\n"); }
  void map(const std::string& name, const std::string& cells) const {
    write(name, "ncols 5\nnrows 3\nxllcorner 100\nyllcorner 50\ncellsize 10\n" + cells);
  }
  numbers corridor_in(const std::string& name) const {
    const numbers cells = hc::read_raster(path(name)).values;
    BOOST_TEST(std::isnan(cells.at(7)));
    return {cells.begin(), cells.begin() + 5};
  }
};

BOOST_FIXTURE_TEST_CASE(terminals_are_cells_regions_or_points, landscape) {
  BOOST_TEST(has_resistance("map.asc 1 5", 2));
  BOOST_TEST(has_resistance("map.asc 1 5 --weights resistance --nodata 0", 8));
  map("t.asc", "7 7 0 8 9\n0 0 3 0 0\n0 0 0 0 0\n");
  write("t.csv", "id,x,y\n9,145,75\n7,101,79\n8,135,75\n7,115,75\n3,125,65\n3,0,0\n");
  for (const std::string file : {"t.asc", "t.csv"}) {
    const json j = report("resistance map.asc --terminals " + file +
                          " --current sum.tif --max-current max.npy --svg map.svg");
    BOOST_TEST((j["pairs"].size() == 6U && j["pairs"][0]["source"] == "3" &&
                j["pairs"][0]["lower"].is_null()));
    BOOST_TEST(close(j["pairs"][4]["upper"].get<double>(), 1.5, 1e-8));
    BOOST_TEST((j["current_error_upper"] < 1e-6 && contains(j["notes"].dump(), "such as '3'")));
    BOOST_TEST(close(corridor_in("sum.tif"), {2, 2, 2, 3, 2}, 1e-7));
    BOOST_TEST(close(corridor_in("max.npy"), {1, 1, 1, 1, 1}, 1e-7));
    BOOST_TEST((contains(read("map.svg"), "Conductance") && contains(read("map.svg"), "Current")));
  }
  write("pairs.txt", "9 7\n");
  BOOST_TEST(has_resistance("map.asc --terminals t.asc --pairs pairs.txt", 1.5));
  report("resistance map.asc --terminals t.asc 9 7 --potential u.asc");
  BOOST_TEST(close(corridor_in("u.asc"), {0, 0, 0.5, 1, 1.5}, 1e-7));
  const json each = report("resistance map.asc --terminals t.asc --one-to-all")["pairs"];
  BOOST_TEST((each[2]["target"] == "all" && close(each[2]["lower"].get<double>(), 1.0 / 3, 1e-8)));
  BOOST_TEST(fails("resistance map.asc --terminals t.asc 9 4", "no terminal '4'"));
  write("half.csv", "1,105\n2,135\n");
  BOOST_TEST(fails("resistance map.asc --terminals half.csv", "an id, x and y"));
  BOOST_TEST(fails("resistance map.asc 1 7", "cells that conduct"));
  BOOST_TEST(fails("reduce map.asc --terminals t.asc", "such as '3'"));
}

BOOST_FIXTURE_TEST_CASE(conditions_and_zones_are_rasters, landscape) {
  const std::string none = "-9999 -9999 -9999 -9999 -9999\n";
  map("fixed.asc", "0 -9999 -9999 -9999 -9999\n" + none + none);
  map("load.asc", "0 0 0 0 1\n0 0 5 0 0\n0 0 0 0 0\n");
  map("merge.asc", "0 4 0 4 0\n4 0 0 0 0\n0 0 0 0 0\n");
  const json j = report(
      "solve map.asc --fixed fixed.asc --rhs load.asc --merge merge.asc -o u.asc --current i.asc");
  BOOST_TEST(contains(j["notes"].dump(), "left out 1 value"));
  BOOST_TEST(close(corridor_in("u.asc"), {0, 0.5, 0.5, 0.5, 1}, 1e-7));
  BOOST_TEST(close(hc::read_raster(path("u.asc")).values[5], 0.5, 1e-7));
  BOOST_TEST(close(corridor_in("i.asc"), {1, 1, 0, 1, 1}, 1e-7));

  report("reduce map.asc --max-aggregates 3 --zones z.tif -o a.mtx --svg map.svg");
  report("reduce map.asc --aggregates z.tif -o b.mtx");
  BOOST_TEST(read("a.mtx") == read("b.mtx"));
  map("ends.asc", "1 1 0 0 2\n0 0 0 0 0\n0 0 0 0 0\n");
  report("reduce map.asc --terminals ends.asc --response-tol 1e-9 -o k.mtx");
  BOOST_TEST(close(report("resistance k.mtx 1 2")["pairs"][0]["lower"].get<double>(), 1.5, 1e-8));
  BOOST_TEST(report("adapt map.asc --rhs dipole:1,5 --max-aggregates 6 -o z.asc")["error_upper"] <
             1e-9);
  BOOST_TEST(fails("reduce map.asc --aggregates fixed.asc", "row 1, column 2 has no data"));
}

BOOST_FIXTURE_TEST_CASE(across_counts_axes_as_they_are_written, landscape) {
  const auto conductance = [&](const std::string& words) {
    const json j = report("solve " + words);
    return hc::interval{j["conductance_lower"], j["conductance_upper"]};
  };
  BOOST_TEST(encloses(conductance("map.asc --across 1"), 0.5));
  BOOST_TEST(encloses(conductance("map.asc --across y"), 0));
  BOOST_TEST(encloses(conductance("map.asc --across 0 --class 2=1 --class 0=1 --neighbours 4"), 2));
  BOOST_TEST(encloses(conductance("grid:9x3x2 --across 0 -o u.npy"), 0.75));
  BOOST_TEST(encloses(conductance("grid:9x3x2 --across z"), 27));
  BOOST_TEST(!report("solve map.asc --across x --rhs dipole:2,3").contains("conductance_lower"));
  BOOST_TEST(fails("solve map.asc --across 2", "0, 1, x or y"));
  BOOST_TEST(fails("solve path.csv --across 0", "a raster or a grid"));
  BOOST_TEST(fails("info path.csv --neighbours 4", "no raster"));
  BOOST_TEST(fails("solve path.csv --rhs map.asc", "the graph is not"));
  BOOST_TEST(fails("solve path.csv --rhs smooth -o u.tif", "not on the cells"));
  BOOST_TEST(fails("solve map.asc --across 1 --bounds u.asc", "2 values for each cell"));
}

BOOST_FIXTURE_TEST_CASE(a_damaged_grid_is_refused, landscape) {
  for (const auto& [cells, part] : std::vector<std::pair<std::string, std::string>>{
           {"1 1 1 1 1\n1 1 1 1\n1 1 1 1 1 1\n", "bad.asc:7: the row has 4 cells"},
           {"1 1 1 1 1\n1 1 1 1 1\n", "ends after 10 cells"},
           {"1 1 1\n1 1 1\n1 1 1\n1 1 1\n1 1 1\n", "swapped"},
           {"1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1\n", "more cells"},
           {"1 1 x 1 1\n", "'x' is not a number"},
           {"cellsize 2\n", "given twice"}}) {
    map("bad.asc", cells);
    BOOST_TEST(fails("info bad.asc", part));
  }
}

std::string little_endian(std::initializer_list<unsigned> halves) {
  std::string bytes;
  for (const unsigned half : halves)
    bytes += {static_cast<char>(half), static_cast<char>(half >> 8)};
  return bytes;
}

BOOST_FIXTURE_TEST_CASE(a_header_reserves_no_memory, landscape) {
#ifdef HYPERCIRCLE_SANITIZED
  const std::string limit;
#else
  const std::string limit = "ulimit -v 1000000;";
#endif
  for (const auto& [side, part] :
       {std::pair{40000U, "40000 by 40000"}, std::pair{60000U, "limit"}}) {
    const std::string n = std::to_string(side);
    write("f.asc", "ncols " + n + "\nnrows " + n + "\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n");
    const std::string header =
        "{'descr':'<f8','fortran_order':False,'shape':(" + n + "," + n + ")}";
    write("f.npy", "\x93NUMPY" + little_endian({1, static_cast<unsigned>(header.size())}) + header);
    BOOST_TEST(fails("info f.asc", part, limit));
    BOOST_TEST(fails("info f.npy", part, limit));
    for (const unsigned compression : {1U, 8U}) {
      std::string tiff = "II" + little_endian({42, 8, 0, 7});
      for (const auto& [tag, value] : std::vector<std::pair<unsigned, unsigned>>{{256, side},
                                                                                 {257, side},
                                                                                 {258, 32},
                                                                                 {259, compression},
                                                                                 {262, 1},
                                                                                 {273, 98},
                                                                                 {279, 4}})
        tiff += little_endian({tag, 3, 1, 0, value, 0});
      write("f.tif", tiff + little_endian({0, 0, 1, 2}));
      BOOST_TEST(fails("info f.tif", side == 40000 ? "the TIFF file is" : part, limit));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
