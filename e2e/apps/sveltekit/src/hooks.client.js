import 'virtual:holdfast';
