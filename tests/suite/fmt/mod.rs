//! `sctc fmt`

mod command;
mod properties;

use crate::support::{SCTC, Scratch};

#[track_caller]
fn formatted(text: &str) -> String {
    Scratch::new().run(SCTC, &["fmt", "-"], text).exits(0).stdout
}

#[test]
fn the_style() {
    let text = "


// Heading
const N=2 ;enum Mode{slow,fast,};controllable go [ 1 .. N - 1 ],`a b`;// trailing



template T( e:event,n : int, ){states a,b;initial a;var k:-1..n+1=- 1;

\ta,b->b on e if not(k<0)and a do k:=min( k+1,n );   /* why */
};plant P[i in 1..N]=T(go[i%N+1],i*2);
spec Empty{

}
if N>1{
// inside
}
else if N>0{}else{test \"t\"{allows go[1],/* then */go[1];}}
spec Long { go needs the_first_long_condition and the_second_long_condition or the_third_long_condition and (the_fourth or the_fifth);
on go if the_first_long_condition and the_second_long_condition do first := first + 1, second := second + 1;
always if the_first_long_condition then the_second_long_condition else if the_third_long_condition then true else false;
never a // one
or b; }
enum Long { the_first_long_value, the_second_long_value, the_third_long_value, the_fourth_long_value, the_fifth }";
    insta::assert_snapshot!(formatted(text));
}
