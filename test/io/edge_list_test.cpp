#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "support/scratch.hpp"

BOOST_AUTO_TEST_SUITE(edge_list_test)
using namespace support;

BOOST_AUTO_TEST_CASE(every_form_of_one_list) {
  for (const std::string text :
       {"7 30 0.5\n5 7 2\n", "# SNAP\n# From\tTo\n7\t30\t0.5\r\n5\t7\t2\r\n",
        "% sym weighted\n7 30 .5 1300000000\n5 7 2 1300000001\n", "7 30 0.5\r5 7 2\r",
        "7.000e+00 3.000e+01 5.0D-01\n5.0 7 2\n",
        "\xef\xbb\xbfSOURCE,Target,Weight\n7,30,0.5\n\n,,\n5,7,2\n",
        "My network\n\nfrom;to;w\n7;30;0,5\n5;7;2\n",
        "Lines of the grid\nu v conductance\n7 30 0,5\n5 7 2\n", "sep=|\n7|30|0.5\n5|7|2\n",
        "\"7\",\"30\",\"0,5\"\n 5 , 7 , 2 ,\n",
        "Id,Weight,Type,Target,Source\n1,0.5,x,30,7\n2,2,\"a,\nb\",7,5\n",
        ",p,q,value\n0,7,30,0.5\n1,5,7,2\n", "7 30 {'weight': 0.5, 'k': 1}\n5 7 {'weight': 2}\n",
        "7 30 0.5 # thin\n5 7 2\n", "Title,,\nsource,target,weight\n7,30,0.5\n5,7,2\n"}) {
    BOOST_TEST_CONTEXT(text) {
      BOOST_TEST(graph_in(text) == "3: 5-7=2 7-30=0.5");
    }
  }
}

BOOST_AUTO_TEST_CASE(labels_and_their_order) {
  BOOST_TEST(graph_in("b a\na c\n") == "3: b-a=1 a-c=1");
  BOOST_TEST(graph_in("hub 1\n1 2\n2 3\n") == "4: hub-1=1 1-2=1 2-3=1");
  BOOST_TEST(graph_in("source,target\nNew York,\"Paris, \"\"TX\"\"\"\n") ==
             "2: New York-Paris, \"TX\"=1");
  BOOST_TEST(graph_in("node1,node2\nann,bob\nbob,cy\n") == "3: ann-bob=1 bob-cy=1");
  BOOST_TEST(graph_in("node1,node2\nnode2,node3\n") == "3: node1-node2=1 node2-node3=1");
  BOOST_TEST(graph_in("9007199254740993 9007199254740992\n-4 9007199254740993\n") ==
             "3: -4-9007199254740993=1 9007199254740992-9007199254740993=1");
  BOOST_TEST(graph_in("99999999999999999999999 010\n9 010\n") ==
             "3: 9-010=1 010-99999999999999999999999=1");
  BOOST_TEST(graph_in("1.1 1.10\n1e3 1000\n") == "4: 1.1-1.10=1 1e3-1000=1");
}

BOOST_AUTO_TEST_CASE(repeats) {
  hc::read_options options;
  const hc::graph_file file = parse("a b 2\nb a 2\nb c 1\nb c 3\nc c 9\nc d 0\n");
  BOOST_TEST(describe(file) == "4: a-b=2 b-c=4");
  for (const char* note :
       {"1 loop", "1 edge of weight zero", "1 repeated edge", "1 pair listed in both"})
    BOOST_TEST(has_note(file.notes, note));

  const std::string lopsided = "a b 2\nb a 4\nb c 1\n";
  BOOST_TEST(rejects(lopsided, "from a to b has weight 2, but 4 in the other direction"));
  BOOST_TEST(code_of([&] { parse(lopsided); }) == "directions_disagree");
  for (const auto& [rule, weight] : {std::pair{hc::symmetrize::sum, "6"},
                                     {hc::symmetrize::mean, "3"},
                                     {hc::symmetrize::max, "4"}}) {
    options.opposite_arcs = rule;
    BOOST_TEST(graph_in(lopsided, "g", options) == std::string("3: a-b=") + weight + " b-c=1");
  }
  options = {hc::graph_format::detect, hc::weight_meaning::unit};
  BOOST_TEST(graph_in(lopsided + "b c -5\n", "g", options) == "3: a-b=1 b-c=1");
  options.weights = hc::weight_meaning::resistance;
  BOOST_TEST(graph_in("a b 2\na b 2\n", "g", options) == "2: a-b=1");
  BOOST_TEST(parse("a b 0\nb a 0\n", "g", options).conditions.merged.size() == 1U);
  BOOST_TEST(rejects("a b 1e-320\n", "has resistance 1e-320", "g", options));
}

BOOST_AUTO_TEST_CASE(doubt_is_refused_with_its_remedy) {
  const std::string lines = "from,to,r,x\n1,2,3,4\n";
  BOOST_TEST(code_of([&] { parse(lines); }) == "ambiguous_weights");
  for (const char* column : {"X", "4"}) {
    BOOST_TEST(code_of([&] { parse(lines, "g", {{}, {}, {}, column}); }) == "ambiguous_meaning");
    BOOST_TEST(graph_in(lines, "g", {{}, hc::weight_meaning::resistance, {}, column}) ==
               "2: 1-2=0.25");
  }
  BOOST_TEST(rejects(lines, "no column is named 'y'", "g", {{}, {}, {}, "y"}));
  BOOST_TEST(rejects("1 2 1\n2 3 -1\n", "g:2: the edge between 2 and 3 has weight -1"));
  BOOST_TEST(rejects("1 2 1\n2 3\n3 4 1\n", "g:2: field 3 is missing"));
  BOOST_TEST(rejects("1 2\n2 3 5\n3 4\n", "g:2: the row has 3 fields"));
  BOOST_TEST(rejects("1 2 x\n2 3 1\n3 4 1\n", "g:1: 'x' is not a finite number"));
  BOOST_TEST(rejects("1\t2\t1,250\n2\t3\t7\n", "decimals or thousands"));
  BOOST_TEST(rejects("1;2;1.250\n2;3;0,5\n", "both decimal points and decimal commas"));
  BOOST_TEST(rejects("1,2\n\"2,3\n3,4\n", "g:2: a quote is opened"));
  BOOST_TEST(rejects("% bip unweighted\n1 1\n", "bipartite"));
  BOOST_TEST(rejects("\n \n", "empty"));
  BOOST_TEST(rejects("# nothing\n", "no vertices"));
  BOOST_TEST(rejects(std::string("PK\3\4\0\0", 6), "not a text file"));
  BOOST_TEST(rejects("a " + std::string(70'000, 'b') + "\n", "limit of 65,536"));
}

BOOST_AUTO_TEST_CASE(encodings) {
  const std::u16string wide = u"Zürich,€😀\r\n";
  std::string little = "\xff\xfe";
  std::string big;
  for (const char16_t unit : wide) {
    little += {static_cast<char>(unit & 0xff), static_cast<char>(unit >> 8)};
    big += {static_cast<char>(unit >> 8), static_cast<char>(unit & 0xff)};
  }
  hc::read_options options;
  for (const auto& [text, encoding, last] :
       {std::tuple<std::string, std::string, std::string>{little, "utf-16", "€😀"},
        {big, "utf-16be", "€😀"},
        {"Z\xfcrich,\x80\n", "windows-1252", "€"}}) {
    options.encoding = encoding;
    BOOST_TEST(graph_in(text, "g", options) == "2: Zürich-" + last + "=1");
    BOOST_TEST(code_of([&own = text] { parse(own); }) == "bad_encoding");
  }
  BOOST_TEST(rejects("a,b\n\x81,c\n", "g:2: this is not text in the encoding", "g", options));
  options.encoding = "runes";
  BOOST_TEST(rejects("a,b\n", "no encoding 'runes'", "g", options));
  std::string long_file;  // Its characters straddle the reader's blocks.
  for (int k = 0; k < 30'000; ++k) long_file += "€é,ü\r\n";
  BOOST_TEST(graph_in(long_file) == "2: €é-ü=30000");
}

template <class Compressor>
std::string compressed(const std::string& text) {
  std::string bytes;
  boost::iostreams::filtering_ostream out;
  out.push(Compressor());
  out.push(std::back_inserter(bytes));
  out << text;
  out.reset();
  return bytes;
}

BOOST_AUTO_TEST_CASE(compression_is_found_by_content_and_no_cut_goes_unnoticed) {
  for (const auto compress : {compressed<boost::iostreams::gzip_compressor>,
                              compressed<boost::iostreams::bzip2_compressor>}) {
    const std::string bytes = compress("a b\nb c\n");
    BOOST_TEST(graph_in(bytes + compress("c d\n")) == "4: a-b=1 b-c=1 c-d=1");
    for (std::size_t kept = 10; kept < bytes.size(); ++kept)
      BOOST_TEST(rejects(bytes.substr(0, kept), "damaged or cut short"));
  }
}

struct comma_locale : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
  std::string do_grouping() const override { return "\3"; }
};

BOOST_AUTO_TEST_CASE(the_locale_does_not_matter) {
  const std::locale before = std::locale::global(std::locale(std::locale(), new comma_locale));
  const std::string found = graph_in("1000 2000 1234.5\n");
  std::locale::global(before);
  BOOST_TEST(found == "2: 1000-2000=1234.5");
}

BOOST_AUTO_TEST_CASE(a_spoiled_first_edge_is_no_heading) {
  BOOST_TEST(rejects("source,target,weight\nx,y,n/a\nb,c,1\nc,d,2\n", "g.csv:2: 'n/a'", "g.csv"));
  BOOST_TEST(rejects("source,target,weight\nx,y,\nb,c,1\nc,d,2\n", "g.csv:2: field 3 is missing",
                     "g.csv"));
  BOOST_TEST(rejects("left,right,value\na,b,n/a\nb,c,1\nc,d,2\n", "g.csv:2: 'n/a'", "g.csv"));
  BOOST_TEST(rejects("a,b,n/a\nb,c,1\nc,d,2\n", "g.csv:1: 'n/a'", "g.csv"));
}

BOOST_AUTO_TEST_CASE(integer_labels_of_every_size_are_found_again) {
  for (const std::string first : {"hub", "0"}) {
    std::vector<std::string> labels{first};
    for (std::int64_t k = 1; k <= 200; ++k) {
      for (const std::int64_t value : {k, -k, 4'194'200 + k, k << 40})
        labels.push_back(std::to_string(value));
    }
    std::string text = "source,target\n";
    for (std::size_t k = 1; k < labels.size(); ++k) text += labels[k - 1] + "," + labels[k] + "\n";
    const hc::vertex_names names = parse(text, "g.csv").names;
    BOOST_TEST(names.size() == labels.size());
    for (const std::string& label : labels) BOOST_TEST(names[names.find(label).value()] == label);
    for (const char* absent : {"201", "-201", "4194401", "x"}) BOOST_TEST(!names.find(absent));
  }
}

BOOST_AUTO_TEST_SUITE_END()
