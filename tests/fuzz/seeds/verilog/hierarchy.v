`timescale 1ns/1ps
`define POWER
module half (.in({p, \q[0] }), out);
  input p, \q[0] ;
  output out;
  (* keep *) xor #1 g (out, p, \q[0] );
endmodule
module top (input clk, input [3:0] a, `ifdef POWER inout VDD, `endif output [0:3] y);
  wire [1:0] w = {2{a[3]}};  // c
  supply0 low;
  half u (a[2:1], n), v (.in(2'b1x), .out());
  and (g, clk, n);
  FF f (.A(w[0]), .CK(g), .R(low), .Y(q), .VDD(VDD));
  LAT l (q, clk, r);
  RAM m (.A(w), .Q(s));
  TAP t ();
  assign y = {q, r, s, 1'h0};
endmodule
